#include <array>
#include <charconv>
#include <cmath>
#include <ostream>
#include <string>
#include <variant>

#include "base/base64.hpp"
#include "certify/certificate_file.hpp"
#include "certify/float_environment.hpp"
#include "certify/refuse.hpp"

namespace sonclust {
namespace {

namespace checker = detail::checker;

/// Writes a JSON object, a field to a line, through a buffer of bounded size.
class Writer {
 public:
  explicit Writer(std::ostream& out) : out_(out) {}

  template <class Value>
  void field(std::string_view key, const Value& value) {
    begin_field(key);
    put(value);
  }

  void optional_field(std::string_view key, const Matrix& table) {
    if (table.rows() > 0) field(key, table);
  }

  /// The bytes of the table in base64, which is half as long as its digits and far quicker.
  void packed_field(std::string_view key, const Matrix& table) {
    constexpr std::size_t piece = 3 << 14;
    begin_field(key);
    buffer_ += '"';
    const std::string_view bytes(reinterpret_cast<const char*>(table.values().data()),
                                 sizeof(double) * table.values().size());
    for (std::size_t at = 0; at < bytes.size(); at += piece) {
      flush();
      buffer_ = detail::to_base64(bytes.substr(at, piece));
    }
    buffer_ += '"';
  }

  /// A list of objects, each of whose fields write(its writer, the item) gives.
  template <class Item, class Write>
  void objects(std::string_view key, const std::vector<Item>& items, Write write) {
    begin_list(key);
    for (const Item& item : items) {
      if (&item != items.data()) out_ << ',';
      Writer inner(out_);
      write(inner, item);
      inner.finish();
    }
    buffer_ += ']';
  }

  /// The caller writes the entries and the closing bracket.
  void begin_list(std::string_view key) {
    begin_field(key);
    buffer_ += '[';
    flush();
  }

  void finish() {
    buffer_ += "\n}\n";
    flush();
  }

 private:
  void begin_field(std::string_view key) {
    buffer_ += key_.empty() ? "{\n" : ",\n";
    key_ = key;
    put(key);
    buffer_ += ": ";
  }

  void put(std::string_view word) { buffer_.append("\"").append(word).append("\""); }
  void put(const char* word) { put(std::string_view(word)); }
  void put(bool flag) { buffer_ += flag ? "true" : "false"; }
  void put(int number) { put_digits(number); }

  void put(double number) {
    if (!std::isfinite(number))
      checker::refuse("a certificate cannot hold {} in \"{}\"", number, key_);
    put_digits(number);
    if (number == 0 && std::signbit(number)) buffer_ += ".0";  // "-0" reads as the integer 0.
  }

  void put(const Edge& edge) {
    put_list(3,
             [&](Index part) { part < 2 ? put(part == 0 ? edge.i : edge.j) : put(edge.weight); });
  }

  void put(const Matrix& table) {
    put_list(table.rows(),
             [&](Index i) { put_list(table.cols(), [&](Index c) { put(table(i, c)); }); });
  }

  template <class Value>
  void put(const std::vector<Value>& list) {
    put_list(std::ssize(list), [&](Index i) { put(list[i]); });
  }

  template <class PutEntry>
  void put_list(Index count, PutEntry put_entry) {
    buffer_ += '[';
    for (Index i = 0; i < count; ++i) {
      if (i > 0) buffer_ += ',';
      put_entry(i);
      if (buffer_.size() > 1 << 16) flush();
    }
    buffer_ += ']';
  }

  /// The shortest text that reads back as the same number, in any locale.
  template <class Number>
  void put_digits(Number number) {
    std::array<char, 32> digits{};
    const char* end = std::to_chars(digits.begin(), digits.end(), number).ptr;
    buffer_.append(digits.data(), end - digits.data());
  }

  void flush() {
    out_.write(buffer_.data(), std::ssize(buffer_));
    buffer_.clear();
  }

  std::ostream& out_;
  std::string buffer_;
  std::string_view key_;
};

void write_model(Writer& writer, const Model& model) {
  writer.field("points", model.points);
  writer.field("weights", model.weights);
  if (!model.merged_into.empty()) writer.field("merged_into", model.merged_into);
  writer.field("graph", model.multiplicative ? "multiplicative" : "edges");
  if (!model.multiplicative || !model.edges.empty()) writer.field("edges", model.edges);
}

void write_point(Writer& writer, const PrimalDual& point) {
  writer.field("x", point.x);
  writer.optional_field("x_low", point.x_low);
  writer.field("delta", point.delta);
  writer.optional_field("delta_low", point.delta_low);
}

void write_witness(Writer& writer, const ExactWitness& /*witness*/) {
  writer.field("test", "exact");
}

void write_witness(Writer& writer, const PolishedWitness& witness, bool is_packed = false) {
  writer.field("test", "polished");
  writer.field("centroids", witness.centroids);
  writer.optional_field("centroids_low", witness.centroids_low);
  is_packed ? writer.packed_field("inner_delta", witness.inner_delta)
            : writer.field("inner_delta", witness.inner_delta);
}

void write_witness(Writer& writer, const PublishedWitness& witness) {
  writer.field("test", "published");
  write_point(writer, witness.point);
}

void write_witness(Writer& writer, const PartialWitness& witness) {
  writer.field("test", "partial");
  write_point(writer, witness.point);
}

void write_witness(Writer& writer, const LineWitness& witness) {
  writer.field("test", "line");
  writer.field("signs", witness.signs);
  writer.field("tree", witness.tree);
  writer.field("chord_delta", witness.chord_delta);
  if (!witness.chord_delta_low.empty()) writer.field("chord_delta_low", witness.chord_delta_low);
}

void write_any_witness(Writer& writer, const Witness& witness) {
  std::visit([&](const auto& evidence) { write_witness(writer, evidence); }, witness);
}

}  // namespace

void write_certificate(std::ostream& out, const Model& model, const Proof& proof) {
  const checker::StandardArithmetic arithmetic;
  Writer writer(out);
  writer.field("version", checker::earliest_version_for(proof));
  writer.field("lambda", proof.lambda);
  writer.field("labels", proof.labels);
  writer.field("claimed", proof.claimed);
  if (proof.nearby_shift) writer.field("nearby_shift", *proof.nearby_shift);
  write_model(writer, model);
  write_any_witness(writer, proof.witness);
  writer.finish();
}

void RangeWriter::begin(const Model& model) {
  Writer writer(out_);
  writer.field("version", 3);
  write_model(writer, model);
  writer.begin_list("ranges");
  has_begun_ = true;
}

void RangeWriter::add(const Model& model, const RangeProof& proof) {
  const checker::StandardArithmetic arithmetic;
  has_begun_ ? void(out_ << ',') : begin(model);
  Writer writer(out_);
  writer.field("labels", proof.labels);
  writer.field("has_end", proof.has_end);
  writer.objects("stations", proof.stations, [](Writer& inner, const Station& station) {
    inner.field("lambda", station.lambda);
    if (!station.tolerances.empty()) inner.field("tolerances", station.tolerances);
    const auto* polished = std::get_if<PolishedWitness>(&station.witness);
    polished != nullptr ? write_witness(inner, *polished, /*is_packed=*/true)
                        : write_any_witness(inner, station.witness);
  });
  writer.objects("knots", proof.knots, [](Writer& inner, const Knot& knot) {
    inner.field("lambda", knot.lambda);
    inner.field("centroids", knot.centroids);
    inner.optional_field("centroids_low", knot.centroids_low);
  });
  writer.finish();
}

void RangeWriter::finish(const Model& model) {
  const checker::StandardArithmetic arithmetic;
  if (!has_begun_) begin(model);
  out_ << "]\n}\n";
}

}  // namespace sonclust
