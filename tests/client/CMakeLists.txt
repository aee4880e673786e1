add_library(midbf_client STATIC client.cpp trial.cpp)
target_link_libraries(midbf_client PUBLIC midbf::midbf midbf_problems)
