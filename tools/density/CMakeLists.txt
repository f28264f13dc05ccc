lnet_tool(density USES context columns methods/density)
