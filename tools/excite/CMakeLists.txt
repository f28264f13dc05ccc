lnet_tool(excite USES context columns methods/excite)
