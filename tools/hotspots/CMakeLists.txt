lnet_tool(hotspots USES safety nulls methods/hotspots ARCHIVE files)
