lnet_tool(export USES gis document ARCHIVE files)
