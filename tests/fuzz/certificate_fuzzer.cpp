// Feeds arbitrary bytes to the certificate reader. It must either throw InputError, or return
// something that survives being written again and on which verify() keeps its promises.
// tests/certify/samples holds seeds.

#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string_view>

#include <sonclust/error.hpp>

#include "certify/certificate_file.hpp"

namespace {

using namespace sonclust;
using detail::checker::parse_certificate;

void check(const Model& model, const Proof& proof) {
  const Verdict verdict = verify(model, proof);
  if (verdict.proved.size() != proof.claimed.size()) std::abort();
  if (verdict.accepted != verdict.reason.empty()) std::abort();
  for (std::size_t k = 0; k < proof.claimed.size(); ++k) {
    if (verdict.accepted && proof.claimed[k] && !verdict.proved[k]) std::abort();
  }

  std::ostringstream written;
  write_certificate(written, model, proof);
  const Certificate again = parse_certificate(written.str());
  if (again.model != model || again.proof != proof) std::abort();
}

void check_range(const Model& model, const RangeProof& proof) {
  const Verdict verdict = verify(model, proof);
  if (verdict.accepted != verdict.reason.empty()) std::abort();
  if (!verdict.accepted) return;  // Packed bytes may be a NaN, which equals nothing.
  std::ostringstream written;
  RangeWriter writer(written);
  writer.add(model, proof);
  writer.finish(model);
  parse_certificate(written.str(), [&](const Model& read, const RangeProof& again) {
    if (read != model || again != proof) std::abort();
  });
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Certificate certificate;
  try {
    certificate =
        parse_certificate(std::string_view(reinterpret_cast<const char*>(data), size), check_range);
  } catch (const InputError&) {
    return 0;
  }
  check(certificate.model, certificate.proof);
  return 0;
}
