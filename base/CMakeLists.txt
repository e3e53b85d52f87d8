sonclust_add_part(base)
target_link_libraries(sonclust_base PRIVATE ZLIB::ZLIB Threads::Threads)
target_compile_definitions(sonclust_base PRIVATE SONCLUST_VERSION="${PROJECT_VERSION}")
