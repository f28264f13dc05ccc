lnet_tool(sim USES context nulls)
