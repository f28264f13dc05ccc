lnet_tool(merge USES cli ARCHIVE none)
