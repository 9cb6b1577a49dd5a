#include "gst/glue/video_frame.h"
#include "tools/cli/progress.h"
#include "tools/cli/text.h"
#include "tools/cli/track_report.h"
#include "tools/cli/verb.h"
#include "tools/measure/frame_pairs.h"
#include "tools/measure/pair_view.h"
#include "tools/measure/quality_meter.h"
#include "tools/media/scan.h"
#include "tools/media/writer.h"

namespace snhc {
namespace {

constexpr const char* kSheetExtension = ".png";

/// `count` is how many pairs are expected, and `view` may be null.
Quality measure(FramePairs& pairs, long count, PairView* view) {
  QualityMeter meter(sample_format_of(pairs.source().format));
  Progress progress;
  do {
    meter.add(pairs.source().picture.view(), pairs.other().picture.view());
    if (view) view->add(pairs.source(), pairs.other());
    progress.show(static_cast<double>(meter.quality().frame.count()) / static_cast<double>(count));
  } while (pairs.advance());
  if (view) view->finish();
  return meter.quality();
}

Report report_of(const Quality& quality, bool in_order, const Path& file, const Track& track) {
  std::string text = file.string() + ": " + counted(quality.frame.count(), "frame") +
                     (in_order ? "" : " matched by time") + ", ";
  if (quality.face.count() == 0) text += "no face, ";
  Json decibels;
  for (const auto& [name, mean] :
       {std::pair{"face", quality.face}, {"mouth", quality.mouth}, {"frame", quality.frame}}) {
    decibels[name] = figure(mean.value());
    if (mean.value()) text += name + (" " + decimal(*mean.value(), 1)) + " dB, ";
  }
  return {text + rate_text(track),
          {{"file", file.string()},
           {"frames", quality.frame.count()},
           {"frames_with_face", quality.face.count()},
           {"matched_by", in_order ? "order" : "time"},
           {"psnr", decibels},
           {"track", describe_track(track).figures}}};
}

Report compare(const Arguments& arguments) {
  const bool shown = arguments.contains("--output");
  const bool as_sheet = shown && extension_of(arguments.at("--output")) == kSheetExtension;
  if (shown && !as_sheet)
    check_extension(arguments.at("--output"), Content::video, kSheetExtension);
  const Media source = scan_media(arguments.at("INPUT"));
  const Media other = scan_media(arguments.at("OTHER"));
  const Track& source_track = source.pictures(TrackKind::video);
  const Track& other_track = other.pictures(TrackKind::face);

  std::optional<OutputFile> output;
  std::unique_ptr<PairView> view;
  if (shown) {
    output.emplace(arguments.at("--output"), std::vector{source.file, other.file});
    view = as_sheet ? make_contact_sheet(*output, source_track.frames)
                    : make_side_by_side(*output, source);
  }
  FramePairs pairs(source, source_track, other, other_track);
  const Quality quality = measure(pairs, source_track.frames, view.get());
  view.reset();
  if (output) output->commit();
  return report_of(quality, pairs.in_order(), other.file, other_track);
}

}  // namespace

Verb compare_verb() {
  return {"compare",
          "Measure how like its source a face track or a video is",
          "The source video",
          {{"OTHER", "A file with a face track, or any video", "", true},
           {"-o,--output",
            "Show both side by side (" + extensions_for(Content::video) +
                "), or as a contact sheet (" + kSheetExtension + ")",
            "FILE"}},
          compare};
}

}  // namespace snhc
