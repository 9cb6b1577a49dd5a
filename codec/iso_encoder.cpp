#include "codec/iso_encoder.h"

#include <algorithm>
#include <utility>

#include "codec/iso_planner.h"
#include "codec/iso_sample.h"
#include "codec/iso_values.h"
#include "codec/warnings.h"

namespace snhc {
namespace {

/// Past so many planes a model may halve its counts, which no real stream is long enough to show.
constexpr std::int64_t kMostConfirmedPlanes = 12'000;
constexpr std::int64_t kSecondsInDay = 24 * 60 * 60;

void check_iso_options(const FaceEncoderOptions& options) {
  if (options.quant < kMinQuant || options.quant > kMaxQuant) {
    throw Error("quant is " + std::to_string(options.quant) + ", outside " +
                std::to_string(kMinQuant) + " to " + std::to_string(kMaxQuant));
  }
  if (options.key_interval < 0) throw Error("the key interval is negative");
  const auto refuse = [](bool asked, const std::string& tool, const std::string& reason) {
    if (asked) throw Error(tool + " needs syntax=extended: " + reason);
  };
  refuse(options.transform != Transform::none, "transform=dct",
         "the code tables of MPEG-4's DCT mode are not public");
  refuse(options.pca, "pca", "an iso stream has no place for a basis");
  refuse(options.fit || options.learn_fit, "fit", "an iso stream has no place for the table");
  refuse(options.bitrate != 0, "bitrate", "an iso stream's rate is set by quant");
}

std::string text_of(Fraction rate) {
  return std::to_string(rate.numerator) + "/" + std::to_string(rate.denominator);
}

/// A plane that is yet to be written.
struct Plan {
  PlaneHeader header;
  Fraction track_rate;
  int quant;
  std::int64_t frame;  ///< its number, for messages
};

}  // namespace

struct IsoEncoder::State {
  FaceEncoderOptions options;
  Fraction track_rate;
  Fraction coded_rate;
  Warnings warnings;

  IsoTargets source;
  std::int64_t frame_count = 0;
  std::int64_t frames_since_key = 0;
  double seconds = 0;  ///< the next frame's time
  int skipped = 0;
  bool key_needed = true;
  bool key_forced = false;  ///< ever, after the first frame
  FapSet last_mask;
  FapSet last_released;

  /// From an intra plane on, while `two_pass` holds them.
  std::vector<Plan> plans;
  std::vector<IsoTarget> targets;
  std::optional<IsoValues> values;

  [[nodiscard]] double period() const {
    return 1.0 * coded_rate.denominator / coded_rate.numerator;
  }

  /// A user who has left the confirmed syntax by choice is not told again.
  void note_unconfirmed(bool found, const char* what) {
    const bool chosen =
        key_forced || options.quant != 1 || options.key_interval != 0 || options.two_pass;
    if (!found || chosen) return;
    warnings.add("unconfirmed", [&] {
      return "frame " + std::to_string(frame_count) + " needs " + what +
             ", which no real MPEG-4 stream confirms; other decoders may read it differently";
    });
  }

  void check_confirmed(const FaceFrame& frame, const PlaneHeader& header, const FapSet& mask) {
    const FapFrame& faps = frame.faps;
    note_unconfirmed(faps.sent[fap("viseme")] && faps.viseme.define, "a viseme definition");
    note_unconfirmed(faps.sent[fap("expression")] && faps.expression != Expression{},
                     "an expression");
    note_unconfirmed(header.intra && frame_count > 0, "a second intra plane");
    note_unconfirmed(header.intra && !has_whole_groups(mask), "part of a FAP group");
    note_unconfirmed(header.intra && coded_rate.denominator != 1, "a fractional frame rate");
    note_unconfirmed(header.skipped > 0, "skipped frames");
    note_unconfirmed(frames_since_key >= kMostConfirmedPlanes, "the halving of a model's counts");
  }

  /// `mask` is all that must stay the same from one intra plane to the next, beside the releases.
  PlaneHeader next_header(const IsoTarget& target, const FapSet& mask) {
    PlaneHeader header{.skipped = std::exchange(skipped, 0)};
    header.intra = std::exchange(key_needed, false) || mask != last_mask ||
                   target.released != last_released ||
                   (options.key_interval > 0 && frames_since_key >= options.key_interval);
    last_mask = mask;
    last_released = target.released;
    seconds += header.skipped * period();
    if (header.intra) {
      frames_since_key = 0;
      header.frame_rate = coded_rate;
      // Regular keys are there for decoders that join late, which need to learn the time.
      if (options.key_interval > 0) {
        const auto whole = static_cast<std::int64_t>(seconds + period() / 64);
        header.time_code = static_cast<int>(whole % kSecondsInDay);
      }
    }
    seconds += period();
    return header;
  }

  /// There is no escape code, so a level that is out of reach is approached plane by plane.
  int number_for(const IsoValues::Channel& channel, const IsoTarget& target, const Plan& plan) {
    const IsoField& field = kIsoFields[channel.field];
    const std::int64_t level = target.levels[channel.field];
    if (field.kind == IsoField::Kind::flag) return static_cast<int>(level);
    const std::int64_t wanted = plan.header.intra ? level : level - channel.level;
    const std::int64_t number = std::clamp<std::int64_t>(wanted, -kIsoWidestLimit, kIsoWidestLimit);
    if (number != wanted) {
      warnings.add("range", [&] {
        return "FAP " + std::to_string(field.fap) + " (" + std::string(fap_spec(field.fap).name) +
               ") is out of the iso syntax's range in frame " + std::to_string(plan.frame) +
               ": it moves by at most " + std::to_string(kIsoWidestLimit * field.step(plan.quant)) +
               " a frame, so it gets there late; a larger quant reaches further";
      });
    }
    return static_cast<int>(number);
  }

  /// `setup` is given for an intra plane.
  Packet write(const Plan& plan, const IsoTarget& target, const std::optional<IsoSetup>& setup) {
    const bool intra = plan.header.intra;
    BitWriter bits;
    write_plane_header(bits, plan.header);
    if (setup) {
      write_face_setup(bits, *setup);
      values = IsoValues::of_face(*setup);
    }
    IsoValues::Numbers numbers;
    numbers.reserve(values->channels().size());
    for (const auto& channel : values->channels()) {
      numbers.push_back(number_for(channel, target, plan));
    }
    values->write(bits, numbers, intra);
    values->accept(numbers, intra);
    bits.padding();
    const auto rate = intra ? std::optional(plan.track_rate) : std::nullopt;
    return {write_iso_sample({rate, bits.take()}), intra};
  }

  std::vector<Packet> write_held() {
    std::vector<Packet> packets;
    packets.reserve(plans.size());
    for (std::size_t n = 0; n < plans.size(); ++n) {
      std::optional<IsoSetup> setup;
      if (n == 0) setup = tightest_setup(targets, plans[n].quant);
      packets.push_back(write(plans[n], targets[n], setup));
    }
    plans.clear();
    targets.clear();
    return packets;
  }
};

IsoEncoder::IsoEncoder(const TrackInfo& track, const FaceEncoderOptions& options)
    : state_(std::make_unique<State>()) {
  set_options(options);
  set_track(track);
}

IsoEncoder::IsoEncoder(IsoEncoder&&) noexcept = default;
IsoEncoder& IsoEncoder::operator=(IsoEncoder&&) noexcept = default;
IsoEncoder::~IsoEncoder() = default;

void IsoEncoder::set_track(const TrackInfo& track) {
  check_track(track);
  State& state = *state_;
  const Fraction rate = track.frame_rate;
  if (rate != state.track_rate) state.key_needed = true;
  state.track_rate = rate;
  const Fraction coded = nearest_iso_rate(rate.numerator > 0 ? rate : TrackInfo{}.frame_rate);
  state.coded_rate = coded;
  if (std::int64_t{rate.numerator} * coded.denominator ==
      std::int64_t{coded.numerator} * rate.denominator) {
    return;
  }
  state.warnings.add("rate", [&] {
    return "an iso stream cannot state " +
           (rate.numerator > 0 ? "the frame rate " + text_of(rate) : "a variable frame rate") +
           ", so without a container it plays at " + text_of(coded);
  });
}

void IsoEncoder::set_options(const FaceEncoderOptions& options) {
  check_iso_options(options);
  const FaceEncoderOptions& before = state_->options;
  if (options.quant != before.quant || options.two_pass != before.two_pass) {
    state_->key_needed = true;
  }
  state_->options = options;
}

void IsoEncoder::force_key(bool /*with_head*/) {
  state_->key_needed = true;
  if (state_->frame_count > 0) state_->key_forced = true;
}

void IsoEncoder::skip_frames(std::uint64_t count) {
  const std::uint64_t room = kMaxSkippedFrames - state_->skipped;
  state_->skipped += static_cast<int>(std::min(count, room));
  if (count <= room) return;
  state_->warnings.add("gap", [] {
    return "a gap in the input is shortened to " + std::to_string(kMaxSkippedFrames) + " frames";
  });
}

std::vector<Packet> IsoEncoder::encode(const FaceFrame& frame) {
  State& state = *state_;
  const int quant = state.options.quant;
  const bool two_pass = state.options.two_pass;
  const IsoTarget target = state.source.next(frame.faps, quant);
  if (frame.head || !frame.scene.empty() || !frame.face_present) {
    state.warnings.add("head", [] {
      return "an iso stream holds only FAPs: the head, its place and its light are left out";
    });
  }
  // With two passes the mask is chosen later, to suit all frames up to the next intra plane.
  const FapSet mask = two_pass ? target.exact_mask.value_or(FapSet{}) : whole_group_mask(target);
  const Plan plan{state.next_header(target, mask), state.track_rate, quant, state.frame_count};
  state.check_confirmed(frame, plan.header, mask);
  ++state.frame_count;
  ++state.frames_since_key;

  std::vector<Packet> packets;
  if (plan.header.intra) packets = state.write_held();
  if (two_pass) {
    state.plans.push_back(plan);
    state.targets.push_back(target);
  } else {
    std::optional<IsoSetup> setup;
    if (plan.header.intra) setup = widest_setup(target, mask, quant);
    packets.push_back(state.write(plan, target, setup));
  }
  return packets;
}

std::vector<Packet> IsoEncoder::drain() {
  // The ranges that are chosen now may not suit later frames.
  if (!state_->plans.empty()) state_->key_needed = true;
  return state_->write_held();
}

std::vector<std::string> IsoEncoder::take_warnings() { return state_->warnings.take(); }

}  // namespace snhc
