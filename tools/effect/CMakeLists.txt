lnet_tool(effect USES safety positions methods/effect methods/hotspots ARCHIVE files)
