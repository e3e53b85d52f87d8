#include "base/base64.hpp"

#include <random>

#include <doctest/doctest.h>

using sonclust::detail::from_base64;
using sonclust::detail::to_base64;

TEST_CASE("base64 gives the examples of its standard") {
  CHECK(to_base64("").empty());
  CHECK(to_base64("f") == "Zg==");
  CHECK(to_base64("fo") == "Zm8=");
  CHECK(to_base64("foobar") == "Zm9vYmFy");
  CHECK(to_base64("\xfb\xff") == "+/8=");
}

TEST_CASE("any bytes come back from base64") {
  std::mt19937 random(1);
  for (std::string bytes; bytes.size() < 100; bytes += static_cast<char>(random())) {
    CHECK(from_base64(to_base64(bytes)) == bytes);
  }
}

TEST_CASE("base64 has only one spelling of each string of bytes") {
  for (const char* text :
       {"Zg", "Zg=", "Zh==", "Zm9=", "Z===", "====", "Zg==Zg==", "Zm 8", "-_8="}) {
    CAPTURE(text);
    CHECK_FALSE(from_base64(text).has_value());
  }
}
