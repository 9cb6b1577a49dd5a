// gst-launch-1.0 filesrc location=face.mp4 ! qtdemux ! fapdec ! faprender !
//     video/x-raw,height=720,framerate=60/1 ! videoconvert ! autovideosink

#include <optional>

#include "codec/error.h"
#include "face/face_renderer.h"
#include "face/subdivision.h"
#include "gst/elements.h"
#include "gst/glue/face_buffer.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/render_filter.h"
#include "gst/model_properties.h"
#include "include/snhc.h"

namespace snhc {
namespace {

constexpr auto kControllable = static_cast<GParamFlags>(kSetAnyTime | GST_PARAM_CONTROLLABLE);

/// The value of `gender` that leaves the choice to the track.
constexpr int kTracksGender = -1;

enum class Skin : std::uint8_t { rig, muscles };
enum class Framing : std::uint8_t { automatic, bust };

class FapRender final : public RenderFilter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "faprender",
      .type_name = "GstFapRender",
      .long_name = "Face renderer",
      .klass = "Codec/Decoder/Video",
      .description =
          "Draws FAPs on the head that comes with them, on any other, or on a built-in one",
      .sink_caps = SNHC_FAP_MEDIA_TYPE,
      .src_caps = SNHC_RAW_VIDEO_CAPS,
      // So that players plug it after faptextdec.
      .rank = GST_RANK_PRIMARY};

  static Properties properties() {
    const GType views = enum_type(
        "GstFapRenderView",
        {{static_cast<int>(FaceView::picture), "The person and the scene", "picture"},
         {static_cast<int>(FaceView::wireframe), "The face's mesh over the video", "wireframe"}});
    const GType skins = enum_type(
        "GstFapRenderSkin",
        {{static_cast<int>(Skin::rig), "Each FAP shifts its part of the face", "rig"},
         {static_cast<int>(Skin::muscles), "Muscles pull simulated skin over a skull", "muscles"}});
    const GType framings = enum_type(
        "GstFapRenderFraming",
        {{static_cast<int>(Framing::automatic), "The source's view, or else the head", "auto"},
         {static_cast<int>(Framing::bust), "Every head at one size and place, with its chest",
          "bust"}});
    const GType genders =
        enum_type("GstFapRenderGender",
                  {{kTracksGender, "The one that the track names, or else neutral", "auto"},
                   {static_cast<int>(Gender::neutral), "Neither a woman nor a man", "neutral"},
                   {static_cast<int>(Gender::female), "A woman", "female"},
                   {static_cast<int>(Gender::male), "A man", "male"}});
    Properties all = model_properties(
        "A head to draw in place of the track's: a photograph, or a .glb, .gltf, .obj, .ply, .wrl "
        "or .fdp file",
        kSetAnyTime);
    all.insert(
        all.end(),
        {g_param_spec_enum("view", "View", "What is drawn", views,
                           static_cast<int>(FaceView::picture), kSetBeforeStart),
         g_param_spec_enum("gender", "Gender", "Which of the built-in heads is drawn", genders,
                           kTracksGender, kSetBeforeStart),
         g_param_spec_int(
             "subdivision", "Subdivision",
             "How often the head's spline patches are cut in four; 0 is the plain mesh", 0,
             kMostSubdivision, 0, kSetBeforeStart),
         g_param_spec_enum("skin", "Skin", "What moves the face", skins,
                           static_cast<int>(Skin::rig), kSetBeforeStart),
         g_param_spec_string("contractions", "Contractions",
                             "What muscles do on top of the FAPs, from 0 to 1, as in "
                             "zygomatic_major_l=0.8,jaw=0.3; needs skin=muscles",
                             nullptr, kSetAnyTime),
         g_param_spec_enum("framing", "Framing", "What the picture shows", framings,
                           static_cast<int>(Framing::automatic), kSetBeforeStart),
         g_param_spec_boolean("interpolate", "Interpolate",
                              "At a rate other than the track's, move between its frames in place "
                              "of repeating them, at one frame of latency",
                              FALSE, kSetBeforeStart),
         g_param_spec_double("yaw", "Yaw",
                             "Degrees that the camera moves round the head, to the subject's left",
                             -360, 360, 0, kControllable),
         g_param_spec_double("pitch", "Pitch", "Degrees that the camera moves above the head", -90,
                             90, 0, kControllable),
         g_param_spec_double("zoom", "Zoom", "How many times larger the head is drawn", 0.05, 20, 1,
                             kControllable),
         g_param_spec_int64("background", "Background",
                            "The colour behind the head, as 0xAARRGGBB, whose alpha counts if the "
                            "output has alpha; -1 is the person's own scene, or a grey wall",
                            -1, G_MAXUINT32, -1, kControllable),
         g_param_spec_boolean("eye-contact", "Eye contact", "Turn the gaze to the viewer", FALSE,
                              kControllable)});
    return all;
  }

  /// A wrong `model` or `contractions` fails before anything flows.
  explicit FapRender(GstElement* element) : RenderFilter(element) {
    follow_model();
    follow_contractions();
  }

 private:
  /// Not made at the start: decodebin would report a missing landmark model as a missing plugin.
  FaceRenderer& renderer() {
    if (renderer_) return *renderer_;
    FaceRenderer& made = renderer_.emplace(static_cast<FaceView>(property<int>("view")),
                                           property<int>("subdivision"));
    if (const int gender = property<int>("gender"); gender != kTracksGender)
      made.use_gender(static_cast<Gender>(gender));
    return made;
  }

  void follow_model() {
    const ModelChoice choice(element());
    if (choice == model_) return;
    std::optional<LoadedHead> head = choice.load();
    model_ = choice;
    if (!head) {
      renderer().use_tracks_head();
    } else if (auto* whole = std::get_if<Head>(&*head)) {
      renderer().use_head(std::move(*whole));
    } else {
      renderer().use_coded_head(std::get<Bytes>(*head));
    }
  }

  void follow_contractions() {
    const StringPtr text(property<gchar*>("contractions"));
    const Contractions extra = parse_contractions(text ? text.get() : "");
    if (static_cast<Skin>(property<int>("skin")) == Skin::muscles) {
      renderer().use_muscles(extra);
    } else if (extra != Contractions{}) {
      throw Error("contractions needs skin=muscles");
    }
  }

  void start_track(TrackInfo& given) override { has_source_ = given.width != 0; }

  [[nodiscard]] bool keeps_shape() const override {
    return has_source_ && model_.path.empty() && !frames_bust_;
  }
  [[nodiscard]] bool draws_between_frames() const override { return interpolates_; }
  [[nodiscard]] bool draws_alpha() const override { return true; }

  void advance(GstBuffer* buffer) override {
    const Timing timing = frame_timing();
    const GstClockTime time = gst_segment_to_stream_time(&segment(), GST_FORMAT_TIME, timing.pts);
    if (GST_CLOCK_TIME_IS_VALID(time)) gst_object_sync_values(GST_OBJECT(element()), time);
    follow_model();
    follow_contractions();
    if (has_jumped(buffer)) renderer().settle();
    renderer().set_format(sample_format());
    const GstClockTime duration =
        GST_CLOCK_TIME_IS_VALID(timing.duration) ? timing.duration : GST_SECOND / 25;
    renderer().advance(read_face_buffer(buffer), static_cast<double>(duration) / GST_SECOND);
  }

  void draw(const PictureSpan& picture) override {
    const auto radians = [this](const char* name) {
      return static_cast<float>(property<double>(name)) * kPi / 180;
    };
    Stage stage{.yaw = radians("yaw"),
                .pitch = radians("pitch"),
                .zoom = static_cast<float>(property<double>("zoom")),
                .eye_contact = property<gboolean>("eye-contact") != FALSE,
                .pixel_aspect = pixel_aspect(),
                .frames_bust = frames_bust_,
                .progress = progress()};
    if (const auto argb = property<gint64>("background"); argb >= 0) {
      const auto byte = [argb](int shift) { return static_cast<std::uint8_t>(argb >> shift); };
      stage.background = {byte(16), byte(8), byte(0), byte(24)};
    }
    renderer().draw(stage, {picture, alpha()});
  }

  std::optional<FaceRenderer> renderer_;
  ModelChoice model_;
  bool has_source_ = false;
  bool frames_bust_ = static_cast<Framing>(property<int>("framing")) == Framing::bust;
  bool interpolates_ = property<gboolean>("interpolate") != FALSE;
};

}  // namespace

bool register_faprender(GstPlugin* plugin) { return register_filter<FapRender>(plugin); }

}  // namespace snhc
