#include "codec/bundle.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "codec/carriage.h"
#include "codec/error.h"

namespace snhc {
namespace {

/// In a wrapped sample two zeros are followed by 1, and in any other by 3.
constexpr std::array<std::uint8_t, 3> kBundleMark{0, 0, 2};
constexpr std::size_t kBundleHeaderSize = kBundleMark.size() + 3;
constexpr std::size_t kMostBundledSamples =
    std::size_t{kMostFramesPerBundle} * (kMostRepeatedBundles + 1);
static_assert(kMostFramesPerBundle * kMostRepeatedBundles <= UINT8_MAX);

std::size_t size_in_bundle(ByteSpan sample) {
  return sample.size() + (sample.size() < 128 ? 1 : 2);
}

std::size_t size_in_bundle(const std::vector<Bytes>& samples) {
  std::size_t size = 0;
  for (const Bytes& sample : samples) size += size_in_bundle(sample);
  return size;
}

}  // namespace

bool is_bundle(ByteSpan packet) {
  return packet.size() >= kBundleMark.size() &&
         std::ranges::equal(packet.first(kBundleMark.size()), kBundleMark);
}

Bundle read_bundle(ByteSpan packet) {
  ByteReader reader(packet, "a bundle of face samples");
  if (!is_bundle(packet)) reader.fail("lacks its mark");
  const ByteSpan fields = reader.raw(kBundleHeaderSize).subspan(kBundleMark.size());
  Bundle bundle{static_cast<std::uint16_t>(fields[0] | fields[1] << 8), fields[2], {}};
  while (!reader.rest().empty()) {
    if (bundle.samples.size() == kMostBundledSamples) reader.fail("has too many");
    bundle.samples.push_back(reader.raw(reader.varint_in(1, kMaxSampleSize, "a sample's size")));
  }
  if (std::ssize(bundle.samples) <= bundle.repeats) reader.fail("has no new one");
  return bundle;
}

bool BundleWriter::has_room_for(ByteSpan sample) const {
  return count() < kMostFramesPerBundle &&
         kBundleHeaderSize + size_in_bundle(fresh_) + size_in_bundle(sample) <= kMaxSampleSize;
}

void BundleWriter::add(Bytes sample) {
  if (!has_room_for(sample)) {
    throw Error("a frame of " + std::to_string(sample.size()) + " bytes does not fit a packet");
  }
  fresh_.push_back(std::move(sample));
  ++next_number_;
}

Bytes BundleWriter::take() {
  std::size_t size = kBundleHeaderSize + size_in_bundle(fresh_);
  std::size_t repeats = 0;
  std::size_t kept = 0;
  for (; kept < sent_.size(); ++kept) {
    size += size_in_bundle(sent_[kept]);
    if (size > kMaxSampleSize) break;
    repeats += sent_[kept].size();
  }
  const auto number = static_cast<std::uint16_t>(next_number_ - fresh_.size() - repeats);
  sent_.push_front(std::exchange(fresh_, {}));

  ByteWriter writer;
  for (const std::uint8_t byte : kBundleMark) writer.byte(byte);
  writer.byte(static_cast<std::uint8_t>(number));
  writer.byte(static_cast<std::uint8_t>(number >> 8));
  writer.byte(static_cast<std::uint8_t>(repeats));
  for (std::size_t age = kept + 1; age-- > 0;) {
    for (const Bytes& sample : sent_[age]) writer.block(sample);
  }
  if (std::ssize(sent_) > redundancy_) sent_.pop_back();
  return writer.take();
}

void BundleWriter::forget() {
  fresh_.clear();
  sent_.clear();
}

}  // namespace snhc
