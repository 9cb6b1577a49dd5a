#include "codec/pca_basis.h"

#include <algorithm>
#include <limits>
#include <string>

#include "codec/error.h"
#include "codec/rounding.h"
#include "codec/universal_pca_table.h"

namespace snhc {
namespace {

/// Values in 1024ths of each FAP's step.
using Steps = std::array<std::int64_t, kFapCount + 1>;
constexpr std::int64_t kFraction = 1024;
constexpr std::int64_t kTangentUnit = 128;
constexpr std::int64_t kLargest = std::numeric_limits<std::int32_t>::max();

Steps steps_of(const FapFrame& frame) {
  Steps steps{};
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    steps[number] = rounded_quotient(frame.values[number] * kFraction, fap_spec(number).step);
  }
  return steps;
}

std::int64_t value_of(const Steps& steps, int number) {
  return rounded_quotient(steps[number] * fap_spec(number).step, kFraction);
}

void rotate(const PcaRotation& rotation, int direction, const FapFrame& frame, Steps& steps) {
  if (!frame.sent[rotation.first] || !frame.sent[rotation.second]) return;
  const std::int64_t tangent = direction * std::int64_t{rotation.half_tangent};
  const std::int64_t cosine = kTangentUnit * kTangentUnit - tangent * tangent;
  const std::int64_t sine = 2 * kTangentUnit * tangent;
  const std::int64_t length = kTangentUnit * kTangentUnit + tangent * tangent;
  const std::int64_t first = steps[rotation.first];
  const std::int64_t second = steps[rotation.second];
  steps[rotation.first] = rounded_quotient(cosine * first + sine * second, length);
  steps[rotation.second] = rounded_quotient(cosine * second - sine * first, length);
}

}  // namespace

PcaBasis::PcaBasis(std::vector<PcaRotation> rotations) : rotations_(std::move(rotations)) {
  for (const auto& [first, second, half_tangent] : rotations_) {
    if (first < kFirstLowLevelFap || second <= first || second > kFapCount ||
        fap_spec(first).group != fap_spec(second).group) {
      throw DataError("the PCA basis joins " + std::to_string(first) + " and " +
                      std::to_string(second) +
                      ", which are not two rising low-level FAPs of one group");
    }
  }
}

FapFrame PcaBasis::to_components(const FapFrame& frame) const {
  Steps steps = steps_of(frame);
  for (const PcaRotation& rotation : rotations_) rotate(rotation, 1, frame, steps);
  FapFrame components = frame;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    const std::int64_t value = value_of(steps, number);
    if (value > kLargest || value < -kLargest - 1) {
      throw DataError("the FAPs of " + std::string(fap_spec(number).name) +
                      "'s group are too large for PCA");
    }
    components.values[number] = static_cast<std::int32_t>(value);
  }
  return components;
}

FapFrame PcaBasis::from_components(const FapFrame& frame) const {
  Steps steps = steps_of(frame);
  for (auto rotation = rotations_.rbegin(); rotation != rotations_.rend(); ++rotation) {
    rotate(*rotation, -1, frame, steps);
  }
  FapFrame faps = frame;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    faps.values[number] =
        static_cast<std::int32_t>(std::clamp(value_of(steps, number), -kLargest - 1, kLargest));
  }
  return faps;
}

const PcaBasis& universal_pca() {
  static const PcaBasis basis({kUniversalPca.begin(), kUniversalPca.end()});
  return basis;
}

Bytes write_pca(const PcaBasis& basis) {
  ByteWriter writer;
  for (const auto& [first, second, half_tangent] : basis.rotations()) {
    writer.raw(std::array{first, second, static_cast<std::uint8_t>(half_tangent)});
  }
  return writer.take();
}

PcaBasis read_pca(ByteSpan bytes) {
  ByteReader reader(bytes, "the PCA basis");
  std::vector<PcaRotation> rotations;
  while (!reader.rest().empty()) {
    if (rotations.size() == kMaxPcaRotations)
      reader.fail("has over " + std::to_string(kMaxPcaRotations) + " rotations");
    rotations.push_back({reader.byte(), reader.byte(), static_cast<std::int8_t>(reader.byte())});
  }
  return PcaBasis(std::move(rotations));
}

}  // namespace snhc
