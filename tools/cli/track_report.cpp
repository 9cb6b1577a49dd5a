#include "tools/cli/track_report.h"

#include <gst/pbutils/pbutils.h>

#include <array>

#include "tools/cli/text.h"

namespace snhc {
namespace {

std::string codec_name(const Track& track) {
  if (track.kind == TrackKind::face || track.kind == TrackKind::mesh) {
    constexpr std::array kSyntaxNames{"extended", "iso", "text"};
    return std::string(track.kind == TrackKind::face ? "face animation (" : "2D mesh (") +
           kSyntaxNames.at(static_cast<std::size_t>(track.syntax)) + ")";
  }
  if (!track.caps) return "unknown";
  const StringPtr name(gst_pb_utils_get_codec_description(track.caps.get()));
  return name ? name.get() : "unknown";
}

void describe_pictures(const Track& track, Report& report) {
  const TrackInfo& picture = track.picture;
  const Fraction rate = picture.frame_rate;
  std::optional<double> per_second;
  if (rate.numerator > 0) per_second = static_cast<double>(rate.numerator) / rate.denominator;
  report.figures.update({{"width", picture.width},
                         {"height", picture.height},
                         {"frame_rate", figure(per_second)},
                         {"frames", track.frames},
                         {"keys", track.keys}});
  if (picture.width > 0) {
    report.text += ", " + std::to_string(picture.width) + "x" + std::to_string(picture.height);
  }
  report.text += (per_second ? ", " + decimal(*per_second, 2) + " fps" : ", variable rate") + ", " +
                 counted(track.frames, "frame") + ", " + counted(track.keys, "key");
  if (!track.orientation.empty() && track.orientation != "rotate-0") {
    report.figures["orientation"] = track.orientation;
    report.text += ", " + track.orientation;
  }
}

void describe_faces(const Track& track, Report& report) {
  report.figures["frames_with_face"] = track.frames_with_face;
  report.figures["setup_bytes"] = track.setup_bytes;
  report.text += ", " + std::to_string(track.frames_with_face) + " with a face";
}

void describe_shares(const Track& track, Report& report) {
  const std::uint64_t parameters = track.bytes - track.head_bytes - track.retouch_bytes;
  report.figures.update({{"parameter_bytes", parameters},
                         {"retouch_bytes", track.retouch_bytes},
                         {"head_bytes", track.head_bytes}});
  if (parameters == track.bytes) return;
  report.text += " (in all " + kilobytes(parameters) + " of parameters, " +
                 kilobytes(track.retouch_bytes) + " of retouches, " + kilobytes(track.head_bytes) +
                 " of heads)";
}

void describe_sound(const Track& track, Report& report) {
  const GstStructure* format = gst_caps_get_structure(track.caps.get(), 0);
  int rate = 0;
  int channels = 0;
  gst_structure_get_int(format, "rate", &rate);
  gst_structure_get_int(format, "channels", &channels);
  report.figures.update({{"sample_rate", rate}, {"channels", channels}});
  report.text += ", " + std::to_string(rate) + " Hz, " + counted(channels, "channel");
}

}  // namespace

std::string rate_text(const Track& track) {
  const std::optional<double> rate = track.bit_rate();
  if (!rate) return kilobytes(track.bytes);
  if (track.setup_bytes == 0) return kilobits(*rate);
  return kilobytes(track.setup_bytes) + " of set-up, then " + kilobits(*rate);
}

Report describe_track(const Track& track) {
  constexpr std::array kKindNames{"face", "mesh", "video", "audio", "other"};
  Report report{codec_name(track), {}};
  report.figures["type"] = kKindNames.at(static_cast<std::size_t>(track.kind));
  report.figures["codec"] = report.text;
  if (track.kind != TrackKind::audio && track.kind != TrackKind::other) {
    describe_pictures(track, report);
  }
  if (track.kind == TrackKind::face) describe_faces(track, report);
  if (track.kind == TrackKind::audio) describe_sound(track, report);
  report.figures.update(
      {{"seconds", track.seconds}, {"bytes", track.bytes}, {"bit_rate", figure(track.bit_rate())}});
  report.text += ", " + decimal(track.seconds, 2) + " s, " + rate_text(track);
  if (track.kind == TrackKind::face) describe_shares(track, report);
  return report;
}

}  // namespace snhc
