lnet_tool(spacing USES context nulls methods/spacing)
