lnet_tool(hotspots USES safety nulls ARCHIVE files)
