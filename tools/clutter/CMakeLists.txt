lnet_tool(clutter USES context nulls methods/clutter)
