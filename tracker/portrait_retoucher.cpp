#include "tracker/portrait_retoucher.h"

#include <cmath>
#include <optional>

#include "codec/error_weights.h"
#include "codec/fap_completion.h"
#include "mesh2d/resample.h"
#include "tracker/dab_search.h"
#include "tracker/sightings.h"

namespace snhc {
namespace {

/// What the encoder knows about one canvas.
struct Study {
  explicit Study(const Box& bounds)
      : goal(bounds.width, bounds.height), hints(bounds.width, bounds.height) {}

  CanvasGoal goal;
  MoveHints hints;
  Sighting sighting;
};

class PortraitRetoucher final : public Retoucher {
 public:
  Bytes retouch(const FaceFrame& decoded, const SourcePicture& source,
                const RetouchOrder& order) override {
    const bool is_new = follow(decoded, order.restarts);
    frames_waited_ += 1;
    if (order.most_bytes == 0 || (!is_new && frames_waited_ * order.seconds < wait_)) return {};
    const float price = 24.F * 1.1e-5F * order.coarseness * order.coarseness;
    look(source, order, price);
    frames_waited_ = 0;
    Bytes code = plan_within(price, order.most_bytes);
    view_->retouch(code);
    for (int layer = 0; layer < view_->layer_count() && !code.empty(); ++layer) {
      Study& study = studies_[layer];
      study.hints.settled.keep_below(luma_errors(study.goal, view_->canvas(layer).picture().y));
    }
    wait_ = std::min(0.16F, 2.F / (static_cast<float>(code.size()) + 0.01F));
    return code;
  }

 private:
  /// Returns whether the canvases have changed by other means than strokes.
  bool follow(const FaceFrame& decoded, bool restarts) {
    if (!head_ || (head_ != decoded.head && *head_ != *decoded.head)) {
      view_ = std::make_unique<PortraitView>(*decoded.head);
      studies_.clear();
    }
    head_ = decoded.head;
    if (restarts) completer_ = {};
    FaceFrame frame;
    frame.faps = completer_.complete(decoded.faps);
    frame.face_present = decoded.face_present;
    frame.scene = decoded.scene;
    frame.retouch.restarts = restarts;
    view_->advance(frame);
    const bool is_other = std::ssize(studies_) != view_->layer_count();
    if (is_other) studies_.clear();
    for (int layer = 0; layer < view_->layer_count(); ++layer) {
      const Box bounds = view_->canvas(layer).bounds();
      if (is_other) studies_.emplace_back(bounds);
      if (restarts) studies_[layer].hints = {bounds.width, bounds.height};
    }
    return is_other || restarts;
  }

  /// Weights that make an error's cost its share of a usual error, as a Sensitivity does.
  PixelWeights weigh(const Differences& differences, const std::vector<Area>& other_faces) {
    const auto weight = [](const PartError& error, float& usual, float reference, float power) {
      if (error.pixels < 1) return 0.0F;
      const float now = error.sum / error.pixels + 3;
      usual = usual > 0 ? std::lerp(usual, now, 0.15F) : now;
      return 1 / (std::max(error.pixels, 1000.0F) * reference * std::pow(usual / reference, power));
    };
    PixelWeights weights;
    weights.plain = (view_->head() != nullptr ? 1.3F : 5.F) *
                    weight(differences.whole, usual_whole_, 100, 0.3F);
    weights.face = 1.F * weight(differences.face, usual_face_, 60, 0.3F);
    float area = 0;
    for (const Area& face : other_faces) area += face.width * face.height;
    weights.other_face = weights.plain * 0.7F / std::max(area, 0.01F);
    return weights;
  }

  void look(const SourcePicture& source, const RetouchOrder& order, float price) {
    const Box bounds = view_->scene_view();
    if (drawn_.width() != bounds.width || drawn_.height() != bounds.height)
      drawn_ = Picture(bounds.width, bounds.height);
    view_->draw(drawn_.span());
    Picture scaled;
    if (source.picture.width() != bounds.width || source.picture.height() != bounds.height) {
      scaled = Picture(bounds.width, bounds.height);
      resample(source.picture.view(), whole(source.picture.y.view()), scaled.span());
    }
    const Picture& seen = scaled.width() > 0 ? scaled : source.picture;
    const PixelWeights weights = weigh(compare(*view_, drawn_, seen), source.other_faces);
    sight_scene(*view_, drawn_, seen, source.other_faces, weights,
                studies_[PortraitView::kScene].sighting);
    if (view_->head() != nullptr)
      sight_head(*view_, drawn_, seen, weights, studies_[PortraitView::kHead].sighting);
    const Outlook outlook{
        frames_waited_,
        static_cast<float>(std::max<std::int64_t>(1, order.frames_to_key.value_or(1 << 20))),
        static_cast<float>(1 / order.seconds), price};
    for (Study& study : studies_) study.goal.take_in(study.sighting, outlook);
  }

  /// Empty if nothing pays.
  Bytes plan(float price) {
    std::vector<Strokes> all(studies_.size());
    float profit = -14.F * price;
    for (int layer = 0; layer < view_->layer_count(); ++layer) {
      const Canvas& canvas = view_->canvas(layer);
      Study& study = studies_[layer];
      Plan<Move> moves =
          search_moves(canvas, study.goal, price * (layer ? 1.F : 0.85F), study.hints);
      Plan<Dab> dabs = moves.strokes.empty()
                           ? search_dabs(canvas.picture(), study.goal, price)
                           : search_dabs(canvas.moved(moves.strokes), study.goal, price);
      profit += moves.profit + dabs.profit;
      all[layer] = {std::move(moves.strokes), std::move(dabs.strokes)};
    }
    if (profit <= 0) return {};
    for (int layer = 0; layer < view_->layer_count(); ++layer) {
    }
    return view_->code_of(all);
  }

  Bytes plan_within(float price, std::size_t most_bytes) {
    constexpr int kMostTries = 4;
    std::vector<MoveHints> hints;
    for (const Study& study : studies_) hints.push_back(study.hints);
    for (int tries = 0; tries < kMostTries; ++tries) {
      Bytes code = plan(price);
      if (code.size() <= most_bytes) return code;
      // The size falls about as the price rises.
      price *=
          1.2F * std::pow(static_cast<float>(code.size()) / static_cast<float>(most_bytes), 1.2F);
      for (std::size_t layer = 0; layer < hints.size(); ++layer)
        studies_[layer].hints = hints[layer];
    }
    return {};
  }

  std::shared_ptr<const Bytes> head_;
  std::unique_ptr<PortraitView> view_;
  FapCompleter completer_;
  std::vector<Study> studies_;  ///< one for each of the view's layers
  Picture drawn_;
  float frames_waited_ = 0;
  float wait_ = 0;        ///< seconds from one look at the source to the next
  float usual_face_ = 0;  ///< mean squared errors
  float usual_whole_ = 0;
};

}  // namespace

std::unique_ptr<Retoucher> make_portrait_retoucher() {
  return std::make_unique<PortraitRetoucher>();
}

}  // namespace snhc
