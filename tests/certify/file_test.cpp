#include <bit>
#include <cmath>
#include <cstdint>
#include <random>
#include <sstream>
#include <string>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>
#include <sonclust/output_file.hpp>

#include "certify/certificate_file.hpp"
#include "tests/certify/examples.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/scratch_folder.hpp"

using namespace sonclust;
using namespace sonclust::examples;
using detail::checker::parse_certificate;

namespace {

std::string to_json(const Model& model, const Proof& proof) {
  std::ostringstream out;
  write_certificate(out, model, proof);
  return out.str();
}

std::string polished_json() { return to_json(three_points(), three_point_proofs().front()); }

std::string edited(std::string_view from, std::string_view to) {
  std::string text = polished_json();
  return text.replace(text.find(from), from.size(), to);
}

std::string complaint(std::string_view text) {
  try {
    parse_certificate(text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace

TEST_CASE("the samples of versions 1 and 2 are read and accepted") {
  std::size_t alternative = 0;
  for (const std::string test : {"exact", "polished", "published", "partial", "line"}) {
    const auto path = testing::source_path("tests/certify/samples/" + test + ".json");
    const auto [model, proof] = read_certificate(path);
    CHECK(proof.witness.index() == alternative++);
    CHECK(verify(model, proof).accepted);
  }
}

TEST_CASE("a certificate comes back from a plain or a gzipped file") {
  const testing::ScratchFolder folder;
  for (const char* name : {"proof.json", "proof.json.gz"}) {
    for (const Proof& proof : three_point_proofs()) {
      OutputFile file(folder / name);
      write_certificate(file.stream(), three_points(), proof);
      file.commit();
      const Certificate read = read_certificate(folder / name);
      CHECK(read.model == three_points());
      CHECK(read.proof == proof);
    }
  }
}

TEST_CASE("every double is read back bit for bit, whatever the host's arithmetic") {
  std::vector<double> values{-0.0, 0x1p-1074, 0x1.fffffffffffffp1023, 0x1p63, -0x1p64, 1e21, 1e23};
  std::mt19937_64 random(1);
  while (values.size() < 6000) {
    const auto value = std::bit_cast<double>(random());
    if (std::isfinite(value)) values.push_back(value);
    values.push_back(static_cast<double>(random() >> random() % 64));
  }
  Model model = with_edges(Matrix(std::ssize(values), 1, values), {{0, 1, 0.1}});
  model.merged_into = {0, 1, 1};
  const Matrix table{{0.1}};
  const Proof proof = claim_all(0.3, {0}, PartialWitness{{table, table, table, table}});
  const Certificate read = [&] {
    const OddArithmetic odd(FE_UPWARD);
    return parse_certificate(to_json(model, proof));
  }();
  CHECK(read.model == model);
  CHECK(read.proof == proof);
  CHECK(std::signbit(read.model.points(0, 0)));
}

TEST_CASE("a number that JSON cannot hold is not written") {
  Proof proof = three_point_proofs().front();
  proof.lambda = NAN;
  CHECK_THROWS_AS(to_json(three_points(), proof), InputError);
}

TEST_CASE("the order of keys, white space and the spelling of numbers are free") {
  const auto [model, proof] = parse_certificate(R"( { "weights" : [ 1.0, 1e0, 0.1E+1 ],
      "centroids": [[4.5, 6], [24, 32]], "centroids_low": [[0, 0], [0.0, 0]], "test": "polished",
      "inner_delta": [[1.5, 2]], "claimed": [true, true], "labels": [0.0, -0, 1.0], "lambda": 5,
      "gr\u0061ph": "multiplicative", "points": [[0, 0], [3, 4], [30, 40]], "version": 1.0 } )");
  CHECK(model == three_points());
  CHECK(proof == three_point_proofs().front());
}

TEST_CASE("a well-formed file with a false claim is read, and then rejected") {
  for (const std::string& text :
       {edited("[0,0,1]", "[0,1,1]"), edited("[0,0,1]", "[0,0,0]"), edited("[0,0,1]", "[0,0,7]"),
        edited("[0,0,1]", "[0,0,-1]"), edited("[0,0,1]", "[0,0]"), edited("[3,4]", "[9,12]"),
        edited("\"lambda\": 5", "\"lambda\": 2"), edited("\"lambda\": 5", "\"lambda\": -5"),
        edited("[1,1,1]", "[1,1,0]"), edited("[[1.5,2]]", "[]")}) {
    const auto [model, proof] = parse_certificate(text);
    CHECK_MESSAGE(!verify(model, proof).accepted, text);
  }
}

TEST_CASE("a file that is cut short anywhere is refused") {
  const std::string text = polished_json();
  for (std::size_t length = 0; length <= text.rfind('}'); ++length) {
    CHECK(complaint(text.substr(0, length)).find("cut short") != std::string::npos);
  }
}

TEST_CASE("a malformed file is refused, with the cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {edited("\"version\": 1", "\"version\": 4, \"new\": {}"), "version 4"},
      {edited("\"version\": 1", "\"version\": \"1\""), "must be a number"},
      {edited("\"version\": 1,", ""), "no \"version\""},
      {edited("\"lambda\": 5", "\"lambda\": 5, \"lambda\": 6"), "twice"},
      {edited("\"lambda\": 5", "\"lambda\": 1e999"), "out of range"},
      {edited("\"lambda\": 5", "\"lambda\": NaN"), "not valid JSON"},
      {edited("\"lambda\": 5", "\"lambda\": null"), "null"},
      {edited("\"lambda\": 5", "\"lambda\": []"), "must be a number"},
      {edited("\"lambda\": 5", "\"lambda\": {}"), "object"},
      {edited("\"lambda\": 5", R"("lambda": 5, "\u001b[2J": 1)"), "\"?[2J\" is not a key"},
      {edited("\"lambda\": 5", "\"lambda\": 5, \"x\": []"), "does not go with"},
      {edited("[0,0,1]", "[0,0,0.5]"), "whole number"},
      {edited("[0,0,1]", "[0,0,4294967297]"), "whole number"},
      {edited("[0,0,1]", "[0,0,true]"), "different types"},
      {edited("[0,0,1]", "[0,[0],1]"), "too deeply"},
      {edited("[3,4]", "3,4"), "mixes rows"},
      {edited("[3,4]", "[3]"), "1 entries in row 1"},
      {edited("[[1.5,2]]", std::string(100000, '[')), "too deeply"},
      {edited("polished", "trust me"), "unknown"},
      {edited("multiplicative", "edges"), "no \"edges\""},
      {edited("\"multiplicative\"", R"("edges", "edges": [[0, 1]])"), "[i, j, weight]"},
      {polished_json() + "{}", "not valid JSON"},
      {polished_json() + std::string("\0x", 2), "not valid JSON"},
      {"[]", "not a JSON object"},
      {"null", "not a JSON object"}};
  for (const auto& entry : cases) {
    const std::string message = complaint(entry.first);
    CHECK_MESSAGE(message.find(entry.second) != std::string::npos, entry.second, ": ", message);
  }
}
