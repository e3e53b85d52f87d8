#pragma once
#include <cstdio>
#include <cstdlib>
#include <ctime>
inline double knob(const char* name, double value) { const char* s = std::getenv(name); return s ? std::atof(s) : value; }
inline double dbg_now() { return std::clock() / 1e3; }
inline const int dbg_level = (int)knob("DBG", 0);
#define DBG(level, ...) do { if (dbg_level >= level) { std::fprintf(stderr, "%8.1f ", dbg_now()); std::fprintf(stderr, __VA_ARGS__); std::fputc('\n', stderr);} } while (0)
