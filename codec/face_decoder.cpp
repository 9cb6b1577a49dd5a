#include "codec/face_decoder.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "codec/carriage.h"
#include "codec/error.h"
#include "codec/face_envelope.h"
#include "codec/frame_model.h"

namespace snhc {
namespace {

/// The heads seen lately, by checksum, so that a seek finds the one that its key names.
class HeadStore {
 public:
  void add(std::uint32_t id, Bytes head) {
    if (find(id)) return;
    size_ += head.size();
    heads_.emplace_back(id, std::make_shared<const Bytes>(std::move(head)));
    for (; size_ > 2 * kMaxHeadSize || heads_.size() > kMostHeads; heads_.pop_front()) {
      size_ -= heads_.front().second->size();
    }
  }

  [[nodiscard]] std::shared_ptr<const Bytes> find(std::uint32_t id) const {
    const auto found = std::ranges::find(heads_, id, &Entry::first);
    return found == heads_.end() ? nullptr : found->second;
  }

 private:
  using Entry = std::pair<std::uint32_t, std::shared_ptr<const Bytes>>;
  static constexpr std::size_t kMostHeads = 256;

  std::deque<Entry> heads_;
  std::size_t size_ = 0;
};

/// All that a seek forgets.
struct Playback {
  std::optional<FrameModel> model;  ///< none while waiting for a key
  std::optional<std::uint32_t> head_id;
  std::shared_ptr<const Bytes> head;        ///< the one with that checksum, if it has arrived
  std::shared_ptr<const Bytes> given_head;  ///< the last one put on a frame
  Bytes head_so_far;
  std::size_t head_size = 0;  ///< of the head that is arriving, or 0
  std::vector<DecodedFrame> held;
  std::vector<DecodedFrame> ready;
  std::optional<DecodedFrame> last;
};

/// Far more than the largest head takes in full samples.
constexpr std::size_t kMostHeldFrames = 2048;

}  // namespace

struct FaceDecoder::State {
  HeadStore heads;
  std::optional<TrackInfo> track;
  Playback now;

  void read_packet(ByteSpan packet, std::uint64_t id) {
    if (packet.empty() || packet.size() > kMaxSampleSize) {
      throw DataError("a face packet is damaged: it has " + std::to_string(packet.size()) +
                      " bytes");
    }
    if (is_envelope(packet)) return open_envelope(read_envelope(packet), id);
    if (!now.model) return repeat_last(id);
    if (now.head_size != 0) throw DataError("the face track lacks part of its head");
    const Bytes code = unescape_sample(packet);
    if (!std::ranges::equal(escape_sample(code), packet)) {
      throw DataError("a face packet is damaged: it holds a start code");
    }
    read_frame(code, id, false);
  }

  void open_envelope(const FaceEnvelope& envelope, std::uint64_t id) {
    const bool has_frame = !envelope.frame_code.empty();
    if (envelope.key) start_key(*envelope.key);
    if (!now.model) return has_frame ? repeat_last(id) : void();
    if (envelope.head_part) add_head_part(*envelope.head_part);
    if (has_frame) read_frame(envelope.frame_code, id, envelope.key.has_value());
  }

  void start_key(const KeyHeader& key) {
    lose_thread();
    track = key.track;
    now.model.emplace(key.quant, key.scene_count);
    now.head_id = key.head_id;
    now.head = key.head_id ? heads.find(*key.head_id) : nullptr;
  }

  void add_head_part(const HeadPart& part) {
    if (part.offset != now.head_so_far.size() ||
        (part.offset != 0 && part.head_size != now.head_size) ||
        now.held.size() >= kMostHeldFrames) {
      throw DataError("the face track lacks part of its head");
    }
    now.head_size = part.head_size;
    now.head_so_far.insert(now.head_so_far.end(), part.bytes.begin(), part.bytes.end());
    if (now.head_so_far.size() < now.head_size) return;
    const std::uint32_t id = checksum(now.head_so_far);
    if (id != now.head_id)
      throw DataError("the face track's head is damaged: its checksum is wrong");
    heads.add(id, std::exchange(now.head_so_far, {}));
    now.head = heads.find(id);
    now.head_size = 0;
    release_held();
  }

  void read_frame(ByteSpan code, std::uint64_t id, bool key) {
    RangeDecoder decoder(code);
    now.model->decode(decoder);
    if (decoder.length() != code.size()) throw DataError("a face packet is damaged or cut short");
    now.held.push_back({now.model->frame(), *track, id, key});
    if (now.head || now.head_size == 0) release_held();
  }

  void release_held() {
    for (DecodedFrame& decoded : now.held) {
      decoded.head_missing = now.head_id && !now.head;
      now.last = decoded;
      if (now.head && now.head != now.given_head) decoded.frame.head = now.given_head = now.head;
      now.ready.push_back(std::move(decoded));
    }
    now.held.clear();
  }

  void repeat_last(std::uint64_t id) {
    if (!now.last) return;
    DecodedFrame& copy = now.ready.emplace_back(*now.last);
    copy.packet_id = id;
    copy.key = false;
    copy.repeated = true;
  }

  /// Gives up on the frames' chain and on any head that is arriving.
  void lose_thread() {
    release_held();
    now.model.reset();
    now.head_so_far.clear();
    now.head_size = 0;
  }
};

FaceDecoder::FaceDecoder() : state_(std::make_unique<State>()) {}
FaceDecoder::FaceDecoder(FaceDecoder&&) noexcept = default;
FaceDecoder& FaceDecoder::operator=(FaceDecoder&&) noexcept = default;
FaceDecoder::~FaceDecoder() = default;

std::vector<DecodedFrame> FaceDecoder::decode(ByteSpan packet, std::uint64_t packet_id) {
  try {
    state_->read_packet(packet, packet_id);
  } catch (const DataError&) {
    state_->lose_thread();
    throw;
  }
  return std::exchange(state_->now.ready, {});
}

std::vector<DecodedFrame> FaceDecoder::drain() {
  if (!state_->now.held.empty()) {
    state_->lose_thread();
    throw DataError("the face track is cut short: it ends inside its head");
  }
  return std::exchange(state_->now.ready, {});
}

void FaceDecoder::mark_discontinuity() { state_->lose_thread(); }

void FaceDecoder::reset() { state_->now = {}; }

const std::optional<TrackInfo>& FaceDecoder::track() const { return state_->track; }

}  // namespace snhc
