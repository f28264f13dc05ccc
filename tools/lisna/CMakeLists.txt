lnet_tool(lisna USES context nulls methods/lisna)
