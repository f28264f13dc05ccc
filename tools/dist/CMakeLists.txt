lnet_tool(dist USES context columns)
