#include "codec/carriage.h"

#include <algorithm>

#include "codec/error.h"
#include "codec/track_tags.h"

namespace snhc {
namespace {

constexpr auto kVideoHeaders = std::to_array<std::uint8_t>({
    0, 0, 1, 0xB0, 0x01,  // sequence: Simple profile, level 1
    0, 0, 1, 0xB5, 0x09,  // visual object: video
    0, 0, 1, 0x00,        // video object; then its layer: 16x16, rectangular, low delay
    0, 0, 1, 0x20, 0x80, 0x86, 0xC4, 0x00, 0x66, 0x80, 0x42, 0x01, 0x0A, 0x31,
});
constexpr auto kUserDataStart = std::to_array<std::uint8_t>({0, 0, 1, 0xB2});
/// An intra picture of one mid-grey macroblock.
constexpr auto kGreyPicture =
    std::to_array<std::uint8_t>({0, 0, 1, 0xB6, 0x10, 0x60, 0x91, 0xB6, 0xDF, 0xBF});
constexpr std::size_t kLabelSize = kUserDataStart.size() + TrackTag{}.size();
constexpr std::uint8_t kFullBlock = 0xFF;
constexpr std::uint8_t kEscape = 3;

static_assert(kLabelSize + kMaxWrappedPayload + kMaxWrappedPayload / (kFullBlock - 1) + 1 +
                  kGreyPicture.size() <=
              kMaxSampleSize);

Bytes label(TrackTag tag) {
  Bytes bytes(kLabelSize);
  std::ranges::copy(tag, std::ranges::copy(kUserDataStart, bytes.begin()).out);
  return bytes;
}

/// Consistent overhead byte stuffing (COBS): blocks of a count n and n - 1 bytes that are not zero.
void append_stuffed(ByteSpan payload, Bytes& out) {
  std::size_t count_at = out.size();
  out.push_back(1);
  for (const std::uint8_t byte : payload) {
    if (byte != 0) {
      out.push_back(byte);
      ++out[count_at];
    }
    if (byte == 0 || out[count_at] == kFullBlock) {
      count_at = out.size();
      out.push_back(1);
    }
  }
}

/// `stuffed` holds no zero.
Bytes unstuffed(ByteSpan stuffed) {
  ByteReader reader(stuffed, "a key sample");
  ByteWriter payload;
  while (!reader.rest().empty()) {
    const std::uint8_t count = reader.byte();
    payload.raw(reader.raw(count - 1U));
    if (count != kFullBlock && !reader.rest().empty()) payload.byte(0);
  }
  return payload.take();
}

}  // namespace

Bytes make_codec_data(TrackTag tag) {
  ByteWriter writer;
  writer.raw(kVideoHeaders);
  writer.raw(label(tag));
  return writer.take();
}

bool codec_data_has_tag(ByteSpan codec_data, TrackTag tag) {
  const Bytes wanted = label(tag);
  return std::search(codec_data.begin(), codec_data.end(), wanted.begin(), wanted.end()) !=
         codec_data.end();
}

void refuse_unknown_tag(ByteSpan bytes) {
  const auto starts_with = [&](ByteSpan start) {
    return bytes.size() >= start.size() && std::ranges::equal(bytes.first(start.size()), start);
  };
  if (starts_with(kVideoHeaders)) bytes = bytes.subspan(kVideoHeaders.size());
  if (bytes.size() < kLabelSize || !starts_with(kUserDataStart)) return;
  const std::string tag(bytes.begin() + kUserDataStart.size(), bytes.begin() + kLabelSize);
  const bool is_ours = tag.starts_with("FBA") || tag.starts_with("M2D");
  const bool is_new = tag[3] > ' ' && tag[3] <= '~' && tag[3] != '1' && tag[3] != 'I';
  if (is_ours && is_new) {
    throw DataError("the track is damaged, or is of the kind " + tag +
                    ", which this version cannot read");
  }
}

Bytes wrap_sample(TrackTag tag, ByteSpan payload) {
  Bytes sample = label(tag);
  append_stuffed(payload, sample);
  sample.insert(sample.end(), kGreyPicture.begin(), kGreyPicture.end());
  return sample;
}

bool starts_wrapped_sample(ByteSpan bytes, TrackTag tag) {
  return bytes.size() >= kLabelSize && std::ranges::equal(bytes.first(kLabelSize), label(tag));
}

std::optional<std::size_t> wrapped_sample_size(ByteSpan bytes) {
  if (bytes.size() < kLabelSize) return {};
  const auto picture = std::find(bytes.begin() + kLabelSize, bytes.end(), 0);
  const std::size_t size = static_cast<std::size_t>(picture - bytes.begin()) + kGreyPicture.size();
  if (size > bytes.size()) return {};
  return size;
}

Bytes unwrap_sample(TrackTag tag, ByteSpan sample) {
  refuse_unknown_tag(sample);
  if (!starts_wrapped_sample(sample, tag) || wrapped_sample_size(sample) != sample.size() ||
      !std::ranges::equal(sample.last(kGreyPicture.size()), kGreyPicture)) {
    throw DataError("a key sample is damaged or cut short");
  }
  return unstuffed(sample.first(sample.size() - kGreyPicture.size()).subspan(kLabelSize));
}

Bytes escape_sample(ByteSpan payload) {
  Bytes sample;
  int zeros = 0;
  for (const std::uint8_t byte : payload) {
    sample.push_back(byte);
    zeros = byte == 0 ? zeros + 1 : 0;
    if (zeros == 2) {
      sample.push_back(kEscape);
      zeros = 0;
    }
  }
  return sample;
}

Bytes unescape_sample(ByteSpan bytes) {
  Bytes payload;
  payload.reserve(bytes.size());
  int zeros = 0;
  for (const std::uint8_t byte : bytes) {
    if (zeros == 2) {
      if (byte != kEscape) break;
      zeros = 0;
    } else {
      payload.push_back(byte);
      zeros = byte == 0 ? zeros + 1 : 0;
    }
  }
  return payload;
}

}  // namespace snhc
