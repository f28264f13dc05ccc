lnet_tool(rho USES context nulls methods/rho)
