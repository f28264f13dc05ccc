lnet_tool(risk USES safety methods/density ARCHIVE files)
