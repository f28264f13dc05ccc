lnet_tool(kfunc USES context nulls methods/kfunc methods/density)
