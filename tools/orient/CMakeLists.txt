lnet_tool(orient USES context nulls methods/orient)
