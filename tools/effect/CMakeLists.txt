lnet_tool(effect USES safety positions methods/effect ARCHIVE files)
