lnet_tool(voronoi USES context nulls methods/voronoi)
