#include "codec/face_encoder.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "codec/error.h"
#include "codec/face_setup.h"
#include "codec/frame_coding.h"
#include "codec/loose_head.h"
#include "codec/segment_packets.h"
#include "codec/standing_faps.h"

namespace snhc {
namespace {

constexpr double kSecondsBetweenAskedHeads = 0.5;

void check_options(const FaceEncoderOptions& options) {
  if (options.quant < kMinQuant || options.quant > kMaxQuant) {
    throw Error("quant is " + std::to_string(options.quant) + ", outside " +
                std::to_string(kMinQuant) + " to " + std::to_string(kMaxQuant));
  }
  if (options.bitrate < 0) throw Error("the bitrate is negative");
  if (options.key_interval < 0) throw Error("the key interval is negative");
  if (!(options.head_interval >= 0)) throw Error("the head interval is negative or not a number");
  if (options.learn_fit && !options.two_pass) {
    throw Error("a FIT table is learned only with two-pass");
  }
}

void check_head(const Bytes& head) {
  if (head.empty() || head.size() > kMaxHeadSize) {
    throw DataError("a head has " + std::to_string(head.size()) + " bytes, outside 1 to " +
                    std::to_string(kMaxHeadSize));
  }
}

/// Under a bitrate, steps are scaled from those of the default.
int quant_of(const FaceEncoderOptions& options) {
  return options.bitrate > 0 ? FaceEncoderOptions{}.quant : options.quant;
}

std::size_t divide_up(std::size_t value, std::size_t divisor) {
  return (value + divisor - 1) / divisor;
}

void append(std::vector<Packet>& packets, std::vector<Packet> more) {
  std::ranges::move(more, std::back_inserter(packets));
}

/// A frame of the first pass, with all that was set for it.
struct HeldFrame {
  FaceFrame frame;
  TrackInfo track;
  FaceEncoderOptions options;
  bool key_asked;
  bool head_asked;
};

}  // namespace

struct FaceEncoder::State {
  FaceEncoderOptions options;
  KeyHeader header;
  FrameCoding coding;
  double variable_duration = 1.0 / 25;  ///< seconds
  bool set_up = false;                  ///< the first head has begun
  std::vector<HeldFrame> held;
  bool skips_first_pass = false;
  FaceSetup learned;
  FaceSetup setup;
  std::shared_ptr<const Bytes> head;  ///< the set-up as it is sent
  bool tracked = false;               ///< some frame had a sensitivity
  std::size_t head_left = 0;          ///< bytes still to send
  bool key_needed = true;             ///< the next frame cannot be coded without one
  bool key_asked = false;
  bool head_asked = false;
  std::int64_t frames_since_key = 0;
  std::int64_t frames_since_head = 0;
  std::uint32_t frame_count = 0;
  std::uint32_t head_key = 0;  ///< the number of the key that last brought the head
  StandingKeys standing;

  [[nodiscard]] double frame_duration() const {
    const Fraction fraction = header.track.frame_rate;
    return fraction.numerator > 0 ? 1.0 * fraction.denominator / fraction.numerator
                                  : variable_duration;
  }

  [[nodiscard]] bool head_is_due() const {
    const double interval = std::round(options.head_interval / frame_duration());
    const auto frames = static_cast<double>(frames_since_head);
    const bool may_answer =
        !options.loose_heads || frames * frame_duration() >= kSecondsBetweenAskedHeads;
    return head &&
           ((head_asked && may_answer) || (options.head_interval > 0 && frames >= interval));
  }

  [[nodiscard]] bool key_is_due(const FaceFrame& frame) const {
    if (key_asked || coding.retouches().key_would_lose()) return key_asked;
    return head_is_due() || coding.misfits(frame) ||
           (options.key_interval > 0 && frames_since_key >= options.key_interval);
  }

  /// `faps` has the FAPs that a decoder will give. Bundles are never stored, so they go without.
  void place_key(const FapFrame& faps, bool with_head) {
    if (options.loose_heads) return;
    if (with_head) head_key = frame_count;
    header.place = {frame_count, head && !with_head ? std::optional(head_key) : std::nullopt,
                    standing.needed_by(faps)};
  }

  void start_key(const FaceFrame& frame, bool with_head) {
    header.quant = quant_of(options);
    header.scene_count = static_cast<int>(frame.scene.size());
    header.dct = options.transform == Transform::dct;
    header.pca = options.pca && !tracked;
    header.has_tables = setup.has_tables();
    header.learned_pca = header.pca && setup.learned_pca;
    header.retouched = coding.retouches().is_active();
    std::size_t owed = 0;
    if (with_head) {
      head_left = head->size();
      frames_since_head = 0;
      if (std::exchange(set_up, true)) {
        owed = head_left + kMaxEnvelopeOverhead * (head_left / kMaxWrappedPayload);
      }
    }
    coding.restart(header, setup, owed);
    key_needed = key_asked = false;
    head_asked = head_asked && head && !with_head;
    frames_since_key = 0;
  }

  /// Parts are even, so that none is small enough to pass for an ordinary packet.
  HeadPart next_head_part(std::size_t code_size) {
    const std::size_t room = kMaxWrappedPayload - kMaxEnvelopeOverhead -
                             write_key_place(header.place).size() - code_size;
    const std::size_t size = divide_up(head_left, divide_up(head_left, room));
    const ByteSpan bytes = ByteSpan(*head).last(head_left).first(size);
    HeadPart part{head->size(), head->size() - head_left, Bytes(bytes.begin(), bytes.end())};
    head_left -= size;
    return part;
  }

  [[nodiscard]] std::optional<std::int64_t> frames_to_key() const {
    if (options.key_interval == 0) return {};
    return std::max<std::int64_t>(1, options.key_interval - frames_since_key);
  }

  Packet pack(bool key, Bytes code) {
    if (!key && head_left == 0) return {escape_sample(code)};
    FaceEnvelope envelope;
    if (key) envelope.key = header;
    if (head_left > 0) envelope.head_part = next_head_part(code.size());
    envelope.frame_code = std::move(code);
    return {write_envelope(envelope), key, !envelope.frame_code.empty()};
  }

  std::vector<Packet> code(FaceFrame frame, RetouchFeed::Job job, bool key) {
    const FrameCoding::Plan plan{
        std::move(job),
        {key, static_cast<float>(options.quant), 0, frame_duration(), frames_to_key()}};
    if (!header.dct) return {pack(key, coding.encode(frame, plan))};
    FaceEnvelope envelope;
    if (key) envelope.key = header;
    if (head_left > 0) envelope.head_part = next_head_part(kMaxPieceSize);
    return coding.add_to_segment(std::move(frame), std::move(envelope), plan);
  }

  /// All that is owed for the frames coded so far.
  std::vector<Packet> finish() {
    std::vector<Packet> packets = coding.flush();
    while (head_left > 0) packets.push_back(pack(false, {}));
    return packets;
  }

  /// The set-up that the frame calls for, if that is another.
  [[nodiscard]] std::optional<FaceSetup> new_setup(const FaceFrame& frame) const {
    const FaceSetup next{options.learn_fit ? learned.fit : options.fit, learned.learned_pca,
                         frame.head ? frame.head : setup.head};
    const auto same = [](const auto& a, const auto& b) { return a == b || (a && b && *a == *b); };
    if (same(next.fit, setup.fit) && same(next.learned_pca, setup.learned_pca) &&
        same(next.head, setup.head)) {
      return {};
    }
    return next;
  }

  std::vector<Packet> encode(const FaceFrame& frame) {
    const std::optional<FaceSetup> next = new_setup(frame);
    const std::shared_ptr<const Bytes> next_head = next ? write_setup(*next) : nullptr;
    if (next_head) check_head(*next_head);
    const bool sensitive = tracked || !frame.sensitivity.channels.empty();
    const bool pca = options.pca && !sensitive;
    const bool dct = options.transform == Transform::dct;
    FaceFrame coded = frame;
    coded.faps = (next ? *next : setup).reduce(frame.faps, pca);
    if (dct) check_segment_values(coded);

    tracked = sensitive;
    const bool may_retouch = options.retouch && (next ? *next : setup).head;
    const bool restarts =
        coding.retouches().look_at(frame, {may_retouch, may_retouch && options.bitrate == 0});
    const bool key = key_needed || next || restarts || pca != header.pca || dct != header.dct ||
                     std::ssize(frame.scene) != header.scene_count ||
                     (head_left == 0 && key_is_due(coded));
    std::vector<Packet> packets = key ? finish() : std::vector<Packet>{};
    if (next) {
      setup = *next;
      head = next_head;
      header.head_id = head ? std::optional(checksum(*head)) : std::nullopt;
    }
    RetouchFeed::Job job = coding.retouches().plan(frame, key);
    const FapFrame given = setup.restore(setup.reduce(frame.faps, false), false);
    if (key) {
      const bool with_head = next_head || head_is_due();
      place_key(given, with_head);
      start_key(coded, with_head);
    }
    standing.add(given, header.place.number);
    if (options.loose_heads && std::exchange(head_left, 0) > 0) {
      append(packets, loose_head_parts(*head));
    }
    append(packets, code(std::move(coded), std::move(job), key));
    ++frame_count;
    ++frames_since_key;
    ++frames_since_head;
    return packets;
  }

  void learn_from_held() {
    std::vector<FapFrame> faps;
    bool pca = options.pca && !tracked;
    for (const HeldFrame& each : held) {
      faps.push_back(each.frame.faps);
      pca = pca && each.frame.sensitivity.channels.empty();
    }
    learned = learn_setup(std::move(faps), options.quant, options.fit, options.learn_fit, pca);
  }
};

FaceEncoder::FaceEncoder(const TrackInfo& track, const FaceEncoderOptions& options)
    : state_(std::make_unique<State>()) {
  set_track(track);
  set_options(options);
}

FaceEncoder::FaceEncoder(FaceEncoder&&) noexcept = default;
FaceEncoder& FaceEncoder::operator=(FaceEncoder&&) noexcept = default;
FaceEncoder::~FaceEncoder() = default;

void FaceEncoder::set_track(const TrackInfo& track) {
  check_track(track);
  if (track != state_->header.track) state_->key_needed = true;
  state_->header.track = track;
}

void FaceEncoder::set_options(const FaceEncoderOptions& options) {
  check_options(options);
  if (quant_of(options) != quant_of(state_->options)) state_->key_needed = true;
  state_->options = options;
  state_->coding.set_bitrate(options.bitrate);
}

void FaceEncoder::set_frame_duration(double seconds) {
  if (!(seconds > 0) || std::isinf(seconds))
    throw Error("a frame's duration is not a positive number");
  state_->variable_duration = seconds;
}

void FaceEncoder::set_retoucher(std::unique_ptr<Retoucher> retoucher) {
  state_->coding.retouches().set_retoucher(std::move(retoucher));
}

void FaceEncoder::force_key(bool with_head) {
  state_->key_asked = true;
  if (with_head) state_->head_asked = true;
}

std::vector<Packet> FaceEncoder::encode(const FaceFrame& frame) {
  State& state = *state_;
  check_parameters(frame);
  if (frame.head) check_head(*frame.head);
  if (frame.source && state.options.retouch && !state.options.learn_fit)
    state.skips_first_pass = true;
  if ((!state.options.two_pass || state.skips_first_pass) && state.held.empty())
    return state.encode(frame);
  if (state.options.transform == Transform::dct) check_segment_values(frame);
  state.held.push_back({frame, state.header.track, state.options,
                        std::exchange(state.key_asked, false),
                        std::exchange(state.head_asked, false)});
  state.held.back().frame.source = nullptr;
  return {};
}

std::vector<Packet> FaceEncoder::drain() {
  State& state = *state_;
  std::vector<Packet> packets;
  if (!state.held.empty()) {
    state.learn_from_held();
    const HeldFrame latest{{},
                           state.header.track,
                           state.options,
                           std::exchange(state.key_asked, false),
                           std::exchange(state.head_asked, false)};
    const auto take_up = [this](const HeldFrame& held) {
      set_track(held.track);
      set_options(held.options);
      if (held.key_asked) force_key(held.head_asked);
    };
    for (const HeldFrame& held : std::exchange(state.held, {})) {
      take_up(held);
      append(packets, state.encode(held.frame));
    }
    take_up(latest);
  }
  append(packets, state.finish());
  return packets;
}

int FaceEncoder::delay_frames() const {
  return state_->options.transform == Transform::dct ? kSegmentFrames - 1 : 0;
}

}  // namespace snhc
