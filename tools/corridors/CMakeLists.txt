lnet_tool(corridors USES safety methods/corridors ARCHIVE files)
