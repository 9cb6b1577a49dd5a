#include "codec/face_splitter.h"

#include <algorithm>
#include <deque>

#include "codec/error.h"
#include "codec/face_envelope.h"
#include "codec/frame_model.h"
#include "codec/segment_packets.h"

namespace snhc {
namespace {

/// Keeps a damaged packet from swallowing the start of the key after it.
ByteSpan before_envelope(ByteSpan bytes) {
  std::size_t size = 0;
  while (size < bytes.size() && (bytes[size] != 0 || !is_bare_face_stream(bytes.subspan(size)))) {
    ++size;
  }
  return bytes.first(size);
}

}  // namespace

bool is_bare_face_stream(ByteSpan start) { return starts_wrapped_sample(start, kFaceTag); }

struct FaceSplitter::State {
  Bytes buffer;
  std::size_t used = 0;
  bool finished = false;
  bool seeking_key = false;  ///< after damage
  std::optional<FrameModel> model;
  std::optional<SegmentReader> segments;  ///< in its place, after a key with the DCT
  std::deque<Bytes> pieces;               ///< the next packets, where a segment has shown them
  std::optional<TrackInfo> track;

  /// As much as the next packet or segment can take.
  [[nodiscard]] std::size_t reach() const {
    return kMaxSampleSize * (segments ? kSegmentFrames : 1);
  }

  [[nodiscard]] ByteSpan window() const {
    return ByteSpan(buffer).subspan(used, std::min(buffer.size() - used, reach()));
  }

  [[nodiscard]] bool window_may_grow() const { return !finished && window().size() < reach(); }

  void skip_to_envelope() {
    while (window().size() >= kFaceStreamProbeSize && !is_bare_face_stream(window())) ++used;
    if (finished && window().size() < kFaceStreamProbeSize) used = buffer.size();
  }

  std::optional<Packet> cut() {
    if (seeking_key) skip_to_envelope();
    if (window().empty()) {
      if (!finished || !segments || segments->is_between_segments()) return {};
      throw DataError("the face track is cut short: it ends inside a segment");
    }
    std::optional<Packet> packet = cut_any();
    if (packet) {
      used += packet->bytes.size();
    } else if (!window_may_grow()) {
      throw DataError("the face track is damaged or cut short");
    }
    return packet;
  }

  std::optional<Packet> cut_any() {
    if (!segments) return seeking_key || is_envelope(window()) ? cut_envelope() : cut_frame();
    if (!pieces.empty() || !is_bare_face_stream(window())) return cut_piece();
    return cut_envelope();
  }

  std::optional<Packet> cut_piece() {
    const ByteSpan bytes = window();
    // A zero may yet turn out to start an envelope.
    if (pieces.empty() && bytes.size() < kFaceStreamProbeSize && !finished && bytes[0] == 0)
      return {};
    for (std::size_t size = 512; pieces.empty(); size *= 4) {
      const ByteSpan part = before_envelope(bytes.first(std::min(size, bytes.size())));
      std::ranges::move(segments->take_rest(part), std::back_inserter(pieces));
      if (pieces.empty() && part.size() < size) return {};
    }
    Packet packet{std::move(pieces.front())};
    pieces.pop_front();
    return packet;
  }

  std::optional<Packet> cut_envelope() {
    const std::optional<std::size_t> size = wrapped_sample_size(window());
    if (!size) return {};
    const ByteSpan sample = window().first(*size);
    const FaceEnvelope envelope = read_envelope(sample);
    if (envelope.key) {
      model.reset();
      segments.reset();
      if (envelope.key->dct) {
        segments.emplace(envelope.key->quant, envelope.key->scene_count, envelope.key->retouched);
      } else {
        model.emplace(envelope.key->quant, envelope.key->scene_count, envelope.key->retouched);
      }
      track = envelope.key->track;
      seeking_key = false;
    }
    if (segments && !envelope.frame_code.empty()) segments->add(envelope.frame_code);
    if (model && !envelope.frame_code.empty()) {
      RangeDecoder decoder(envelope.frame_code);
      model->decode(decoder);
    }
    return Packet{Bytes(sample.begin(), sample.end()), envelope.key.has_value(),
                  !envelope.frame_code.empty()};
  }

  /// Most packets are tiny, so a short window is tried before the whole.
  std::optional<Packet> cut_frame() {
    constexpr std::size_t kShortWindow = 256;
    if (!model) throw DataError("the stream is not a face track: it does not start with a key");
    const ByteSpan bytes = window();
    if (bytes.size() > kShortWindow) {
      if (auto packet = try_frame(bytes.first(kShortWindow))) return packet;
    }
    return try_frame(bytes);
  }

  /// Changes nothing if the packet may go on beyond `bytes`.
  std::optional<Packet> try_frame(ByteSpan bytes) {
    bytes = before_envelope(bytes);
    const Bytes code = unescape_sample(bytes);
    RangeDecoder decoder(code);
    FrameModel trial = *model;
    try {
      trial.decode(decoder);
    } catch (const DataError&) {
      if (decoder.read_past_end()) return {};
      throw;
    }
    const std::optional<std::size_t> length = decoder.length();
    if (!length && !decoder.read_past_end()) throw DataError("a face packet is damaged");
    if (!length) return {};
    Bytes sample = escape_sample(ByteSpan(code).first(*length));
    if (sample.size() > bytes.size()) return {};
    model = std::move(trial);
    return Packet{std::move(sample)};
  }
};

FaceSplitter::FaceSplitter() : state_(std::make_unique<State>()) {}
FaceSplitter::FaceSplitter(FaceSplitter&&) noexcept = default;
FaceSplitter& FaceSplitter::operator=(FaceSplitter&&) noexcept = default;
FaceSplitter::~FaceSplitter() = default;

void FaceSplitter::push(ByteSpan bytes) {
  Bytes& buffer = state_->buffer;
  buffer.erase(buffer.begin(), buffer.begin() + static_cast<std::ptrdiff_t>(state_->used));
  state_->used = 0;
  buffer.insert(buffer.end(), bytes.begin(), bytes.end());
}

void FaceSplitter::finish() { state_->finished = true; }

std::optional<Packet> FaceSplitter::next() {
  try {
    return state_->cut();
  } catch (const DataError&) {
    state_->model.reset();
    state_->segments.reset();
    state_->seeking_key = true;
    if (state_->used < state_->buffer.size()) ++state_->used;
    throw;
  }
}

const std::optional<TrackInfo>& FaceSplitter::track() const { return state_->track; }

}  // namespace snhc
