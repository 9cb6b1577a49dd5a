#include "gst/fapenc_properties.h"

#include <memory>
#include <string>

#include "codec/bundle.h"
#include "codec/fit_text.h"
#include "codec/iso_encoder.h"
#include "gst/glue/filter_element.h"

namespace snhc {
namespace {

constexpr double kMaxHeadInterval = 24 * 60 * 60;

template <typename T>
T property(GstElement* element, const char* name) {
  T value{};
  g_object_get(element, name, &value, nullptr);
  return value;
}

}  // namespace

Properties fapenc_properties() {
  const FaceEncoderOptions defaults;
  const GType syntaxes = enum_type(
      "GstFapEncSyntax", {{0, "This plugin's own, which also carries the head", "extended"},
                          {1, "MPEG-4's predictive face bitstream: FAPs only", "iso"}});
  const GType transforms =
      enum_type("GstFapEncTransform", {{0, "Predict each frame from those before", "none"},
                                       {1, "A DCT of 16 frames at once", "dct"}});
  return {g_param_spec_enum("syntax", "Syntax", "The syntax of the stream", syntaxes, 0,
                            kSetBeforeStart),
          g_param_spec_int("quant", "Quantiser",
                           "Coarseness: 1 is the finest, and more gives fewer bits (with "
                           "syntax=iso it is 1 until set)",
                           kMinQuant, kMaxQuant, defaults.quant, kSetAnyTime),
          g_param_spec_int("key-interval", "Key interval",
                           "Frames from one key frame to the next (0: no regular key frames; with "
                           "syntax=iso it is 0 until set)",
                           0, G_MAXINT, defaults.key_interval, kSetAnyTime),
          g_param_spec_double("head-interval", "Head interval",
                              "Seconds after which the head is sent again (0: never)", 0,
                              kMaxHeadInterval, defaults.head_interval, kSetAnyTime),
          g_param_spec_int("bitrate", "Bit rate",
                           "Bits a second to aim for, after the first head (0: follow quant)", 0,
                           G_MAXINT, defaults.bitrate, kSetAnyTime),
          g_param_spec_int("frames-per-packet", "Frames per packet",
                           "For RTP: frames that share a packet and its headers", 1,
                           kMostFramesPerBundle, 1, kSetBeforeStart),
          g_param_spec_int("redundancy", "Redundancy",
                           "For RTP: earlier packets that each one repeats, so that as many in a "
                           "row may be lost",
                           0, kMostRepeatedBundles, 0, kSetBeforeStart),
          g_param_spec_enum("transform", "Transform", "What is done along time", transforms, 0,
                            kSetBeforeStart),
          g_param_spec_boolean("pca", "PCA", "Code the principal components of each FAP group",
                               defaults.pca, kSetBeforeStart),
          g_param_spec_boolean("two-pass", "Two passes",
                               "Hold the whole stream, to choose masks, ranges and bases for it",
                               defaults.two_pass, kSetBeforeStart),
          g_param_spec_boolean("retouch", "Retouch",
                               "Send what the drawn head lacks of the tracked video (false: "
                               "parameters alone, so nothing more of the scene is shown)",
                               defaults.retouch, kSetBeforeStart),
          g_param_spec_string("fit", "FAP interpolation table",
                              "Derives FAPs that are then left out: a file's path, 'symmetry', "
                              "'compact', or with two-pass 'learn'",
                              nullptr, kSetBeforeStart)};
}

FapEncSettings::FapEncSettings(GstElement* element)
    : element_(element),
      syntax_(static_cast<Syntax>(property<int>(element, "syntax"))),
      frames_per_packet_(property<int>(element, "frames-per-packet")),
      redundancy_(property<int>(element, "redundancy")) {
  if (syntax_ == Syntax::iso) start_ = confirmed_iso_options();
  start_.loose_heads = makes_bundles();
  start_.transform = static_cast<Transform>(property<int>(element, "transform"));
  start_.pca = property<gboolean>(element, "pca") != FALSE;
  start_.two_pass = property<gboolean>(element, "two-pass") != FALSE;
  start_.retouch = property<gboolean>(element, "retouch") != FALSE;
  const StringPtr given(property<gchar*>(element, "fit"));
  const std::string fit = given ? given.get() : "";
  start_.learn_fit = fit == "learn";
  if (!fit.empty() && !start_.learn_fit) start_.fit = std::make_shared<FitTable>(load_fit(fit));
}

FaceEncoderOptions FapEncSettings::options() const {
  FaceEncoderOptions options = start_;
  const auto read_if_set = [this]<typename T>(const char* name, T& option) {
    if (property_is_set(element_, name)) option = property<T>(element_, name);
  };
  read_if_set("quant", options.quant);
  read_if_set("key-interval", options.key_interval);
  read_if_set("head-interval", options.head_interval);
  read_if_set("bitrate", options.bitrate);
  return options;
}

}  // namespace snhc
