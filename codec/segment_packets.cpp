#include "codec/segment_packets.h"

#include <algorithm>

#include "codec/carriage.h"
#include "codec/error.h"

namespace snhc {
namespace {

/// Enough to tell the count of frames.
constexpr std::size_t kLeastSegmentSize = 2;

std::vector<FaceFrame> decode(RangeDecoder& decoder, SegmentModel& model, RetouchModel& retouches) {
  model.decode(decoder);
  std::vector<FaceFrame> frames = model.frames();
  for (FaceFrame& frame : frames) frame.retouch.code = retouches.code(decoder, {}, true);
  return frames;
}

}  // namespace

std::vector<Bytes> cut_segment(ByteSpan code, std::size_t frame_count) {
  Bytes bytes = escape_sample(code);
  bytes.resize(std::max({bytes.size(), frame_count, kLeastSegmentSize}), 0xFF);
  const auto start_of = [&](std::size_t piece) {
    return bytes.begin() + static_cast<std::ptrdiff_t>(piece * bytes.size() / frame_count);
  };
  std::vector<Bytes> pieces;
  for (std::size_t i = 0; i < frame_count; ++i) pieces.emplace_back(start_of(i), start_of(i + 1));
  return pieces;
}

Bytes SegmentReader::joined() const {
  Bytes bytes;
  for (const Bytes& piece : pieces_) bytes.insert(bytes.end(), piece.begin(), piece.end());
  return bytes;
}

std::vector<FaceFrame> SegmentReader::add(ByteSpan piece) {
  pieces_.emplace_back(piece.begin(), piece.end());
  if (pieces_.size() == 1 && piece.size() < kLeastSegmentSize) return {};
  const Bytes code = unescape_sample(joined());
  const int count = segment_frame_count(code);
  if (std::ssize(pieces_) < count) return {};
  RangeDecoder decoder(code);
  std::vector<FaceFrame> frames = decode(decoder, model_, retouches_);
  const std::optional<std::size_t> length = decoder.length();
  if (!length || cut_segment(ByteSpan(code).first(*length), count) != pieces_) {
    throw DataError("a face segment is damaged, or lacks a packet");
  }
  pieces_.clear();
  return frames;
}

std::vector<Bytes> SegmentReader::take_rest(ByteSpan bytes) {
  Bytes known = joined();
  known.insert(known.end(), bytes.begin(), bytes.end());
  const Bytes code = unescape_sample(known);
  RangeDecoder decoder(code);
  SegmentModel trial = model_;
  RetouchModel trial_retouches = retouches_;
  try {
    decode(decoder, trial, trial_retouches);
  } catch (const DataError&) {
    if (decoder.read_past_end()) return {};
    throw;
  }
  const std::optional<std::size_t> length = decoder.length();
  if (!length && decoder.read_past_end()) return {};
  if (!length) throw DataError("a face segment is damaged");
  std::vector<Bytes> pieces = cut_segment(ByteSpan(code).first(*length), segment_frame_count(code));
  ByteSpan rest = known;
  for (const Bytes& piece : pieces) {
    if (piece.size() > rest.size()) return {};
    if (piece.size() > kMaxSampleSize || !std::ranges::equal(piece, rest.first(piece.size()))) {
      throw DataError("a face segment is damaged");
    }
    rest = rest.subspan(piece.size());
  }
  // If the earlier pieces were cut in other places, the rest would not be the start of `bytes`.
  if (pieces.size() <= pieces_.size() ||
      !std::equal(pieces_.begin(), pieces_.end(), pieces.begin())) {
    throw DataError("a face segment is damaged");
  }
  pieces.erase(pieces.begin(), pieces.begin() + std::ssize(pieces_));
  pieces_.clear();
  model_ = std::move(trial);
  retouches_ = trial_retouches;
  return pieces;
}

}  // namespace snhc
