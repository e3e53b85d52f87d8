#pragma once
#include <cstdio>
#include <cstdlib>
#include <chrono>
inline double knob(const char* name, double value) { const char* s = std::getenv(name); return s ? std::atof(s) : value; }
inline double dbg_now() { static auto t0 = std::chrono::steady_clock::now(); return 1e3*std::chrono::duration<double>(std::chrono::steady_clock::now()-t0).count(); }
inline const int dbg_level = (int)knob("DBG", 0);
#define DBG(level, ...) do { if (dbg_level >= level) { std::fprintf(stderr, "%8.1f ", dbg_now()); std::fprintf(stderr, __VA_ARGS__); std::fputc('\n', stderr);} } while (0)
