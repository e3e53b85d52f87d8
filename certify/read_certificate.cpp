#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/base64.hpp"
#include "base/input_file.hpp"
#include "certify/certificate_file.hpp"
#include "certify/float_environment.hpp"
#include "certify/json_fields.hpp"
#include "certify/refuse.hpp"

namespace sonclust::detail::checker {
namespace {

using Type = JsonField::Type;

constexpr auto known_keys = std::to_array<std::string_view>(
    {"version",         "lambda",        "test",        "graph",       "labels",
     "claimed",         "points",        "weights",     "merged_into", "edges",
     "centroids",       "centroids_low", "inner_delta", "x",           "x_low",
     "delta",           "delta_low",     "signs",       "tree",        "chord_delta",
     "chord_delta_low", "nearby_shift",  "ranges"});

/// Refuses a file as early as it can: a later version may go on in a way that we cannot parse.
void inspect(std::string_view key, const JsonField& field) {
  if (std::ranges::find(known_keys, key) == known_keys.end()) {
    refuse("{} is not a key of versions 1 to {}", excerpt(key), latest_certificate_version);
  }
  if (key != "version" || field.type != Type::number || field.rank != 0) return;
  const double version = field.values.front();
  if (version != 1 && version != 2 && version != latest_certificate_version) {
    refuse("it has version {}, and this sonclust reads only versions 1 to {}", version,
           latest_certificate_version);
  }
}

int to_integer(std::string_view key, double value) {
  if (value != std::trunc(value) || std::abs(value) > std::numeric_limits<int>::max()) {
    refuse("\"{}\" holds {} in place of a whole number below 2^31", key, value);
  }
  return static_cast<int>(value);
}

/// Hands out each field once, in the form that is asked for.
class Reader {
 public:
  /// The fields must outlive it.
  explicit Reader(JsonFields& fields) : fields_(fields) {}

  bool has(std::string_view key) const { return fields_.contains(key); }

  double number(std::string_view key) { return take(key, Type::number, 0, "a number").values[0]; }
  std::string word(std::string_view key) { return take(key, Type::string, 0, "a string").text; }

  bool flag(std::string_view key) {
    return take(key, Type::boolean, 0, "true or false").values[0] != 0;
  }

  std::vector<JsonFields> objects(std::string_view key) {
    return take(key, Type::object, 1, "a list of objects").objects;
  }

  std::vector<double> numbers(std::string_view key) {
    return take(key, Type::number, 1, "a list of numbers").values;
  }

  std::vector<int> integers(std::string_view key) {
    std::vector<int> integers;
    for (const double value : numbers(key)) integers.push_back(to_integer(key, value));
    return integers;
  }

  std::vector<bool> flags(std::string_view key) {
    const JsonField field = take(key, Type::boolean, 1, "a list of true and false");
    return {field.values.begin(), field.values.end()};
  }

  /// `width` is used only if there is no row to show it.
  Matrix table(std::string_view key, Index width) {
    JsonField field = take(key, Type::number, 2, "a list of rows of numbers");
    if (field.rows > 0) width = std::ssize(field.values) / field.rows;
    return {field.rows, width, std::move(field.values)};
  }

  /// A table that may also be given as its bytes, in base64.
  Matrix packed_table(std::string_view key, Index width) {
    if (!has(key) || fields_.find(key)->second.type != Type::string) return table(key, width);
    const std::optional<std::string> bytes = from_base64(word(key));
    if (!bytes || width == 0 || bytes->size() % (sizeof(double) * width) != 0)
      refuse("\"{}\" must be rows of {} doubles in base64", key, width);
    std::vector<double> values(bytes->size() / sizeof(double));
    if (!values.empty()) std::memcpy(values.data(), bytes->data(), bytes->size());
    const Index rows = std::ssize(values) / width;
    return {rows, width, std::move(values)};
  }

  Matrix optional_table(std::string_view key) { return has(key) ? table(key, 0) : Matrix(); }

  void finish() const {
    if (!fields_.empty())
      refuse("{} does not go with this graph and test", excerpt(fields_.begin()->first));
  }

 private:
  JsonField take(std::string_view key, Type type, int rank, std::string_view form) {
    const auto place = fields_.find(key);
    if (place == fields_.end()) refuse("it has no \"{}\"", key);
    JsonField field = std::move(fields_.extract(place).mapped());
    const bool fits =
        field.type == Type::none ? field.rank <= rank : field.type == type && field.rank == rank;
    if (!fits) refuse("\"{}\" must be {}", key, form);
    return field;
  }

  JsonFields& fields_;
};

std::vector<Edge> read_edges(Reader& reader) {
  const Matrix table = reader.table("edges", 3);
  if (table.cols() != 3) refuse("each row of \"edges\" must be [i, j, weight]");
  std::vector<Edge> edges(table.rows());
  for (Index e = 0; e < table.rows(); ++e) {
    edges[e] = {to_integer("edges", table(e, 0)), to_integer("edges", table(e, 1)), table(e, 2)};
  }
  return edges;
}

Model read_model(Reader& reader) {
  Model model;
  model.points = reader.table("points", 0);
  model.weights = reader.numbers("weights");
  const std::string graph = reader.word("graph");
  model.multiplicative = graph == "multiplicative";
  if (!model.multiplicative && graph != "edges") refuse("the graph {} is unknown", excerpt(graph));
  if (!model.multiplicative || reader.has("edges")) model.edges = read_edges(reader);
  if (reader.has("merged_into")) model.merged_into = reader.integers("merged_into");
  return model;
}

PrimalDual read_point(Reader& reader, Index width) {
  return {reader.table("x", width), reader.table("delta", width), reader.optional_table("x_low"),
          reader.optional_table("delta_low")};
}

Witness read_witness(Reader& reader, Index width, bool is_packed) {
  const std::string test = reader.word("test");
  if (test == "exact") return ExactWitness{};
  if (test == "published") return PublishedWitness{read_point(reader, width)};
  if (test == "partial") return PartialWitness{read_point(reader, width)};
  if (test == "line") {
    constexpr std::string_view low = "chord_delta_low";
    return LineWitness{reader.integers("signs"), reader.flags("tree"),
                       reader.numbers("chord_delta"),
                       reader.has(low) ? reader.numbers(low) : std::vector<double>()};
  }
  if (test != "polished") refuse("the test {} is unknown", excerpt(test));
  return PolishedWitness{
      reader.table("centroids", width), reader.optional_table("centroids_low"),
      is_packed ? reader.packed_table("inner_delta", width) : reader.table("inner_delta", width)};
}

RangeProof read_range(JsonFields& fields, Index width) {
  Reader reader(fields);
  RangeProof range{reader.integers("labels"), {}, {}, reader.flag("has_end")};
  for (JsonFields& object : reader.objects("stations")) {
    Reader station(object);
    range.stations.push_back(
        {station.number("lambda"), read_witness(station, width, /*is_packed=*/true),
         station.has("tolerances") ? station.numbers("tolerances") : std::vector<double>()});
    station.finish();
  }
  for (JsonFields& object : reader.objects("knots")) {
    Reader knot(object);
    range.knots.push_back({knot.number("lambda"), knot.table("centroids", width),
                           knot.optional_table("centroids_low")});
    knot.finish();
  }
  reader.finish();
  return range;
}

Proof read_proof(Reader& reader, Index width) {
  Proof proof{reader.number("lambda"), reader.integers("labels"), reader.flags("claimed"),
              read_witness(reader, width, /*is_packed=*/false)};
  if (reader.has("nearby_shift")) proof.nearby_shift = reader.number("nearby_shift");
  return proof;
}

Certificate parse(const Blocks& text, const RangeSink& sink) {
  const StandardArithmetic arithmetic;  // Decimal conversion follows the rounding mode.
  std::optional<Model> model;
  const auto pass_on = [&](JsonFields& range) {
    sink(*model, read_range(range, model->points.cols()));
  };
  // Ranges that come after the model need not be kept.
  const auto take = [&](std::string_view key, JsonFields& range, JsonFields& before) {
    if (key != "ranges" || !sink) return key == "ranges";
    Reader reader(before);
    if (!model && reader.has("points") && reader.has("weights") && reader.has("graph") &&
        (reader.has("edges") || before.at("graph").text == "multiplicative")) {
      model = read_model(reader);
    }
    if (model) pass_on(range);
    return model.has_value();
  };
  JsonFields fields = parse_json_fields(text, {inspect, take});
  Reader reader(fields);
  const double version = reader.number("version");
  if (model && reader.has("merged_into")) refuse("\"merged_into\" must come before \"ranges\"");
  if (!model) model = read_model(reader);
  Proof proof;
  if (reader.has("ranges")) {
    if (version < 3) refuse("ranges are not in version {}", version);
    if (!sink) refuse("it holds ranges of lambda, and no single proof");
    for (JsonFields& range : reader.objects("ranges")) pass_on(range);
  } else {
    proof = read_proof(reader, model->points.cols());
    if (version < earliest_version_for(proof)) refuse("its test is not in version {}", version);
  }
  reader.finish();
  return {std::move(*model), std::move(proof)};
}

}  // namespace

Certificate parse_certificate(std::string_view text, const RangeSink& sink) {
  return parse([&] { return std::exchange(text, {}); }, sink);
}

}  // namespace sonclust::detail::checker

namespace sonclust {

Certificate read_certificate(const std::filesystem::path& path) {
  return read_certificate(path, {});
}

Certificate read_certificate(const std::filesystem::path& path, const RangeSink& sink) {
  const detail::Blocks text = detail::read_in_blocks(path);
  try {
    return detail::checker::parse(text, sink);
  } catch (const InputError& error) {
    detail::checker::refuse("cannot read the certificate {}: {}", path.string(), error.what());
  }
}

}  // namespace sonclust
