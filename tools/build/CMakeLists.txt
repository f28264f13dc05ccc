lnet_module(topology IN . USES positions ARCHIVE files)
lnet_module(assemble IN . USES conditions document topology ARCHIVE files)
lnet_module(linkage IN . USES assemble streets ARCHIVE files)
lnet_tool(build USES context columns linkage ARCHIVE files)
