#include "codec/face_decoder.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "codec/carriage.h"
#include "codec/error.h"
#include "codec/face_envelope.h"
#include "codec/face_setup.h"
#include "codec/frame_model.h"
#include "codec/loose_head.h"
#include "codec/segment_packets.h"

namespace snhc {
namespace {

/// The heads seen lately, with their tables, so that a seek finds those that its key names.
class HeadStore {
 public:
  /// `key` names `bytes`.
  void add(const KeyHeader& key, ByteSpan bytes) {
    if (find(key)) return;
    auto setup = std::make_shared<const FaceSetup>(read_setup(bytes, key.has_tables));
    heads_.push_back({key.head_id, key.has_tables, bytes.size(), std::move(setup)});
    size_ += bytes.size();
    for (; size_ > 2 * kMaxHeadSize || heads_.size() > kMostHeads; heads_.pop_front()) {
      size_ -= heads_.front().size;
    }
  }

  [[nodiscard]] std::shared_ptr<const FaceSetup> find(const KeyHeader& key) const {
    const auto found = std::ranges::find_if(heads_, [&](const Entry& entry) {
      return entry.id == key.head_id && entry.has_tables == key.has_tables;
    });
    return found == heads_.end() ? nullptr : found->setup;
  }

 private:
  struct Entry {
    std::optional<std::uint32_t> id;
    bool has_tables;
    std::size_t size;
    std::shared_ptr<const FaceSetup> setup;
  };
  static constexpr std::size_t kMostHeads = 256;

  std::deque<Entry> heads_;
  std::size_t size_ = 0;
};

/// All that a seek forgets.
struct Playback {
  KeyHeader key;
  /// One of these two, or neither while waiting for a key.
  std::optional<FrameModel> model;
  std::optional<SegmentReader> segments;
  std::vector<DecodedFrame> unread;  ///< stand for the packets of the segment that is arriving
  std::shared_ptr<const FaceSetup> setup;   ///< the one that the key names, if it has arrived
  std::shared_ptr<const Bytes> given_head;  ///< the last one put on a frame
  Bytes head_so_far;
  std::size_t head_size = 0;  ///< of the head that is arriving, or 0
  std::vector<DecodedFrame> held;
  std::vector<DecodedFrame> ready;
  std::optional<DecodedFrame> last;

  [[nodiscard]] bool has_thread() const { return model || segments; }
};

/// Far more than the largest head takes in full samples.
constexpr std::size_t kMostHeldFrames = 2048;

}  // namespace

struct FaceDecoder::State {
  HeadStore heads;
  LooseHead loose_head;
  std::optional<TrackInfo> track;
  Playback now;

  void read_packet(ByteSpan packet, std::uint64_t id) {
    if (packet.empty() || packet.size() > kMaxSampleSize) {
      throw DataError("a face packet is damaged: it has " + std::to_string(packet.size()) +
                      " bytes");
    }
    // A segment's piece may start with a zero, but never holds a start code.
    const bool wrapped = now.model ? is_envelope(packet) : holds_start_code(packet);
    if (wrapped) return open_envelope(read_envelope(packet), id);
    if (!now.has_thread()) return repeat_last(id);
    if (now.head_size != 0) throw DataError("the face track lacks part of its head");
    if (now.segments) return read_piece(packet, id, false);
    const Bytes code = unescape_sample(packet);
    if (!std::ranges::equal(escape_sample(code), packet)) {
      throw DataError("a face packet is damaged: it holds a start code");
    }
    read_frame(code, id, false);
  }

  void open_envelope(const FaceEnvelope& envelope, std::uint64_t id) {
    if (envelope.loose_head_id) return loose_head.add(*envelope.loose_head_id, *envelope.head_part);
    const bool has_frame = !envelope.frame_code.empty();
    if (envelope.key) start_key(*envelope.key);
    if (!now.has_thread()) return has_frame ? repeat_last(id) : void();
    if (envelope.head_part) add_head_part(*envelope.head_part);
    if (!has_frame) return;
    if (now.segments) return read_piece(envelope.frame_code, id, envelope.key.has_value());
    read_frame(envelope.frame_code, id, envelope.key.has_value());
  }

  void start_key(const KeyHeader& key) {
    lose_thread();
    track = key.track;
    now.key = key;
    if (const Bytes* head = loose_head.find(key.head_id)) heads.add(key, *head);
    now.setup = heads.find(key);
    if (key.dct) {
      now.segments.emplace(key.quant, key.scene_count, key.retouched);
    } else {
      now.model.emplace(key.quant, key.scene_count, key.retouched);
    }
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
    if (checksum(now.head_so_far) != now.key.head_id) {
      throw DataError("the face track's head is damaged: its checksum is wrong");
    }
    heads.add(now.key, std::exchange(now.head_so_far, {}));
    now.setup = heads.find(now.key);
    now.head_size = 0;
    release_held();
  }

  void read_frame(ByteSpan code, std::uint64_t id, bool key) {
    RangeDecoder decoder(code);
    Bytes retouch = now.model->decode(decoder);
    if (decoder.length() != code.size()) throw DataError("a face packet is damaged or cut short");
    now.held.push_back({now.model->frame(), *track, id, key});
    now.held.back().frame.retouch.code = std::move(retouch);
    if (now.setup || now.head_size == 0) release_held();
  }

  void read_piece(ByteSpan piece, std::uint64_t id, bool key) {
    std::vector<FaceFrame> frames = now.segments->add(piece);
    now.unread.push_back({{}, *track, id, key});
    if (frames.empty()) return;
    for (std::size_t i = 0; i < frames.size(); ++i) {
      now.held.emplace_back(std::move(now.unread[i])).frame = std::move(frames[i]);
    }
    now.unread.clear();
    if (now.setup || now.head_size == 0) release_held();
  }

  void release_held() {
    const FaceSetup none;
    const FaceSetup& setup = now.setup ? *now.setup : none;
    for (DecodedFrame& decoded : now.held) {
      decoded.head_missing = now.key.head_id && !now.setup;
      FapFrame& faps = decoded.frame.faps;
      faps = now.key.learned_pca && !now.setup ? FapFrame{} : setup.restore(faps, now.key.pca);
      Bytes retouch = std::exchange(decoded.frame.retouch.code, {});
      now.last = decoded;
      if (setup.head) decoded.frame.retouch = {decoded.key, std::move(retouch)};
      if (setup.head && setup.head != now.given_head)
        decoded.frame.head = now.given_head = setup.head;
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
    for (const DecodedFrame& lost : std::exchange(now.unread, {})) repeat_last(lost.packet_id);
    now.model.reset();
    now.segments.reset();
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
  // A seek with a stop time ends wherever it likes, so this is no error.
  if (!state_->now.unread.empty()) state_->lose_thread();
  return std::exchange(state_->now.ready, {});
}

void FaceDecoder::mark_discontinuity() { state_->lose_thread(); }

void FaceDecoder::reset() { state_->now = {}; }

bool FaceDecoder::has_head_of(const KeyHeader& key) const {
  return !key.head_id || state_->heads.find(key);
}

int FaceDecoder::delay_frames() const { return state_->now.key.dct ? kSegmentFrames - 1 : 0; }

const std::optional<TrackInfo>& FaceDecoder::track() const { return state_->track; }

}  // namespace snhc
