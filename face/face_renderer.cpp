#include "face/face_renderer.h"

#include <optional>

#include "codec/fap_completion.h"
#include "codec/source_picture.h"
#include "face/builtin_head.h"
#include "face/face_definition.h"
#include "face/face_wireframe.h"
#include "face/muscle_face.h"
#include "face/portrait_stage.h"
#include "face/puppet.h"
#include "face/subdivision.h"
#include "mesh2d/compositing.h"
#include "mesh2d/recolour.h"

namespace snhc {
namespace {

void show_source(const PictureView& source, const Screen& screen) {
  if (screen.alpha.data != nullptr) fill_plane(screen.alpha, 255);
  if (bounds_of(source) == bounds_of(screen.picture)) {
    copy_picture(source, screen.picture);
  } else {
    resample(source, whole(source.y), screen.picture);
  }
}

/// A head of either kind, or none.
struct Drawable {
  std::unique_ptr<PortraitView> portrait;
  std::unique_ptr<Puppet> puppet;
  std::unique_ptr<MuscleFace> muscles{};  ///< made when they are first needed

  explicit operator bool() const { return portrait || puppet; }

  void advance(const FaceFrame& frame, double seconds) const {
    if (portrait) portrait->advance(frame);
    if (puppet) puppet->advance(frame, seconds);
  }

  void contract(const FaceFrame& frame, const Contractions& extra, double seconds) {
    const HeadPainter* painter = puppet ? &puppet->painter() : portrait->head();
    if (painter == nullptr) return;
    if (!muscles) muscles = std::make_unique<MuscleFace>(painter->head());
    muscles->advance(pose_of(frame, painter->head().fapus).faps, extra, seconds);
  }
};

}  // namespace

struct FaceRenderer::State {
  [[nodiscard]] Drawable figure_of(Head head) const {
    return {nullptr, std::make_unique<Puppet>(subdivided(std::move(head), subdivision))};
  }

  [[nodiscard]] Drawable figure_of(ByteSpan coded) const {
    if (gender && !coded.empty() && HeadKind{coded[0]} == HeadKind::builtin)
      return figure_of(builtin_head(*gender));
    if (is_face_definition(coded)) return figure_of(head_of_definition(coded));
    return {std::make_unique<PortraitView>(coded, subdivision), nullptr};
  }

  /// A head that is not the track's takes the FAPs alone.
  void advance_stranger(const Drawable& figure) const {
    FaceFrame bare;
    bare.faps = frame.faps;
    figure.advance(bare, seconds);
  }

  Drawable& shown_figure();
  /// Returns the head that was drawn, if one was.
  const HeadPainter* draw_figure(Stage stage, const Screen& screen);

  FaceView view = FaceView::picture;
  int subdivision = 0;
  std::optional<Gender> gender;
  SampleFormat format;
  FapCompleter completer;
  FaceFrame frame;
  double seconds = 1.0 / 25;
  std::optional<Contractions> contractions;  ///< nothing while the rig moves the face
  std::shared_ptr<const Bytes> coded_head;
  Drawable chosen;
  Drawable carried;
  Drawable builtin;  ///< made when it is first needed
  PortraitStage portrait_stage;
};

FaceRenderer::FaceRenderer(FaceView view, int subdivision) : state_(std::make_unique<State>()) {
  canonical_shape();
  state_->view = view;
  state_->subdivision = subdivision;
}

FaceRenderer::~FaceRenderer() = default;

void FaceRenderer::use_head(Head head) {
  state_->chosen = state_->figure_of(std::move(head));
  state_->advance_stranger(state_->chosen);
}

void FaceRenderer::use_coded_head(ByteSpan coded) {
  state_->chosen = state_->figure_of(coded);
  state_->advance_stranger(state_->chosen);
}

void FaceRenderer::use_tracks_head() { state_->chosen = {}; }

void FaceRenderer::use_gender(Gender gender) { state_->gender = gender; }

void FaceRenderer::use_muscles(const Contractions& extra) { state_->contractions = extra; }

void FaceRenderer::settle() {
  state_->completer = {};
  for (const Drawable* figure : {&state_->chosen, &state_->carried, &state_->builtin}) {
    if (figure->muscles) figure->muscles->settle();
  }
}

void FaceRenderer::set_format(const SampleFormat& format) { state_->format = format; }

void FaceRenderer::advance(const FaceFrame& frame, double seconds) {
  State& state = *state_;
  if (frame.head && !(state.coded_head && *state.coded_head == *frame.head)) {
    state.carried = state.figure_of(*frame.head);
    state.coded_head = frame.head;
    state.builtin = {};
  }
  state.seconds = seconds;
  state.frame.faps = state.completer.complete(frame.faps);
  state.frame.scene = frame.scene;
  state.frame.face_present = frame.face_present;
  state.frame.source = frame.source;
  state.frame.retouch = frame.retouch;
  state.advance_stranger(state.chosen);
  state.advance_stranger(state.builtin);
  state.carried.advance(state.frame, seconds);
  if (state.contractions) state.shown_figure().contract(state.frame, *state.contractions, seconds);
}

Drawable& FaceRenderer::State::shown_figure() {
  if (!chosen && !carried && !builtin) {
    builtin = figure_of(builtin_head(gender.value_or(Gender::neutral)));
    advance_stranger(builtin);
  }
  return chosen ? chosen : carried ? carried : builtin;
}

const HeadPainter* FaceRenderer::State::draw_figure(Stage stage, const Screen& screen) {
  const Drawable& figure = shown_figure();
  stage.muscles = figure.muscles.get();
  if (figure.puppet) {
    figure.puppet->draw(stage, screen);
    recolour(screen.picture, format);
    return &figure.puppet->painter();
  }
  const bool is_source = !chosen && !figure.portrait->is_photograph();
  portrait_stage.draw(*figure.portrait, is_source, stage, is_source ? format : SampleFormat{},
                      screen);
  if (!is_source) recolour(screen.picture, format);
  return figure.portrait->head();
}

void FaceRenderer::draw(const Stage& stage, const Screen& screen) {
  const FaceFrame& frame = state_->frame;
  const bool has_source =
      frame.source && !state_->chosen && !stage.background && !stage.frames_bust;
  if (has_source && !frame.face_present) {
    show_source(frame.source->picture.view(), screen);
    return;
  }
  if (state_->view != FaceView::wireframe) {
    state_->draw_figure(stage, screen);
    return;
  }
  // The mesh is laid on the video, so the camera must be the video's.
  const bool is_video = state_->carried.portrait && !state_->chosen && !stage.frames_bust;
  const HeadPainter* head = state_->draw_figure(is_video ? Stage{} : stage, screen);
  if (has_source) show_source(frame.source->picture.view(), screen);
  if (head != nullptr && head->head().is_canonical && frame.face_present)
    draw_face_wireframe(head->drawn(), screen.picture);
}

}  // namespace snhc
