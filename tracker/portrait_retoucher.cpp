#include "tracker/portrait_retoucher.h"

#include <cmath>
#include <functional>
#include <optional>

#include "codec/bit_price.h"
#include "codec/fap_completion.h"
#include "mesh2d/resample.h"
#include "tracker/dab_search.h"
#include "tracker/sightings.h"

namespace snhc {
namespace {

/// A bit of a retouch must do this much more good than one of the parameters, which also carry the
/// motion's smoothness and meaning.
constexpr float kDearerThanParameters = 4.6F;
/// A move keeps detail that dabs would have to paint again.
constexpr float kMoveDiscount = 0.9F;
constexpr float kOverheadBits = 14;

/// The constants below hold at this coarseness. A finer one looks less far ahead and back, and
/// spreads its bits more evenly over the picture.
constexpr float kUsualCoarseness = 8;
constexpr float kSecondsAhead = 1.6F;
constexpr float kSecondsAveraged = 0.13F;
/// What a share of the whole picture's error counts for, beside the same share of the face's.
constexpr float kWholeWeight = 1.3F;
constexpr float kFacelessWeight = 5;
constexpr float kOtherFacesWeight = 0.7F;  // times that of the whole

/// After a retouch of n bytes the source is not looked at for this many seconds over n.
constexpr float kLookedBytes = 2;
constexpr float kLongestWait = 0.15F;  // seconds
constexpr float kHurriedWait = 0.33F;

/// The weight that makes a part's error a share of a typical one. It is a little lower where the
/// picture is worse, so that hard video costs only somewhat more.
class ErrorScale {
 public:
  explicit ErrorScale(float typical) : typical_(typical) {}

  float weight(const PartError& error) {
    constexpr float kNoise = 3;
    if (error.pixels < 1) return 0;
    const float now = error.sum / error.pixels + kNoise;
    recent_ = recent_ > 0 ? std::lerp(recent_, now, 0.15F) : now;
    return std::pow(typical_ / recent_, 0.25F) / (std::max(error.pixels, 1000.0F) * typical_);
  }

 private:
  float typical_;  ///< mean squared errors
  float recent_ = 0;
};

/// Leaves out some strokes: dabs before the moves that they build on, and the scene's before the
/// head's. False if none are left.
bool trim(std::vector<Strokes>& layers) {
  const auto shorten = [](auto& list) {
    if (list.empty()) return false;
    list.resize(list.size() * 7 / 8);
    return true;
  };
  for (Strokes& layer : layers) {
    if (shorten(layer.dabs) || shorten(layer.moves)) break;
  }
  return !std::all_of(layers.begin(), layers.end(), std::mem_fn(&Strokes::empty));
}

class PortraitRetoucher final : public Retoucher {
 public:
  Bytes retouch(const FaceFrame& decoded, const SourcePicture& source,
                const RetouchOrder& order) override {
    const bool is_new = follow(decoded, order.restarts);
    frames_waited_ += 1;
    if (order.most_bytes == 0 || (!is_new && frames_waited_ * order.seconds < wait_)) return {};
    const float price = kDearerThanParameters * harm_of_bit(order.coarseness);
    look(source, order, price);
    frames_waited_ = 0;
    Bytes code = plan_within(price, order.most_bytes);
    view_->retouch(code);
    for (int layer = 0; layer < view_->layer_count() && !code.empty(); ++layer) {
      hints_[layer].settled.keep_below(
          luma_errors(goals_[layer], view_->canvas(layer).picture().y));
    }
    wait_ = std::min(kLongestWait, kLookedBytes / (static_cast<float>(code.size()) + 0.01F));
    if (source.is_hurried && decoded.face_present)
      wait_ = kHurriedWait * std::min(1.0F, order.coarseness / kUsualCoarseness);
    return code;
  }

 private:
  /// Returns whether the canvases have changed by other means than strokes.
  bool follow(const FaceFrame& decoded, bool restarts) {
    if (!head_ || (head_ != decoded.head && *head_ != *decoded.head)) {
      view_ = std::make_unique<PortraitView>(*decoded.head);
      goals_.clear();
      analyses_ = {};
    }
    head_ = decoded.head;
    if (restarts) completer_ = {};
    FaceFrame frame;
    frame.faps = completer_.complete(decoded.faps);
    frame.face_present = decoded.face_present;
    frame.scene = decoded.scene;
    frame.retouch.restarts = restarts;
    view_->advance(frame);
    const bool is_other = std::ssize(goals_) != view_->layer_count();
    if (is_other) goals_.clear();
    if (is_other || restarts) hints_.clear();
    for (int layer = 0; layer < view_->layer_count(); ++layer) {
      const Box bounds = view_->canvas(layer).bounds();
      if (is_other) goals_.emplace_back(bounds.width, bounds.height);
      if (is_other || restarts) hints_.emplace_back(bounds.width, bounds.height);
    }
    return is_other || restarts;
  }

  PixelWeights weigh(const Differences& differences, const std::vector<Area>& other_faces,
                     float grain) {
    PixelWeights weights;
    weights.plain = (view_->head() != nullptr ? kWholeWeight / std::sqrt(grain) : kFacelessWeight) *
                    whole_scale_.weight(differences.whole);
    weights.face = std::pow(grain, 0.3F) * face_scale_.weight(differences.face);
    float area = 0;
    for (const Area& face : other_faces) area += face.width * face.height;
    weights.other_face = weights.plain * kOtherFacesWeight / std::max(area, 0.01F);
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
    const float grain = std::min(order.coarseness / kUsualCoarseness, 1.5F);
    const PixelWeights weights = weigh(compare(*view_, drawn_, seen), source.other_faces, grain);
    sight_scene(*view_, drawn_, seen, source.other_faces, weights,
                sightings_[PortraitView::kScene]);
    if (view_->head() != nullptr)
      sight_head(*view_, drawn_, seen, weights, sightings_[PortraitView::kHead]);
    // Without a face this is ordinary video, which is best followed closely.
    const auto frames =
        static_cast<float>((view_->head() != nullptr ? grain : grain / 3) / order.seconds);
    const float to_key = order.frames_to_key ? static_cast<float>(*order.frames_to_key) : INFINITY;
    const Uptake outlook{
        .frames_passed = frames_waited_,
        .frames_ahead = std::max(1.0F, std::min(to_key, 3 + kSecondsAhead * frames)),
        .frames_averaged = kSecondsAveraged * frames,
        .bit_price = price};
    for (int layer = 0; layer < view_->layer_count(); ++layer)
      goals_[layer].take_in(sightings_[layer], outlook);
  }

  /// Empty if nothing pays.
  std::vector<Strokes> plan(float price) {
    std::vector<Strokes> all(goals_.size());
    float profit = -kOverheadBits * price;
    for (int layer = 0; layer < view_->layer_count(); ++layer) {
      const Canvas& canvas = view_->canvas(layer);
      const CanvasGoal& goal = goals_[layer];
      Plan<Move> moves = search_moves(canvas, goal, kMoveDiscount * price, hints_[layer]);
      Plan<Dab> dabs =
          moves.strokes.empty()
              ? search_dabs(canvas.picture(), goal, price, analyses_[layer])
              : search_dabs(canvas.moved(moves.strokes), goal, price, analyses_[layer]);
      profit += moves.profit + dabs.profit;
      all[layer] = {std::move(moves.strokes), std::move(dabs.strokes)};
    }
    if (profit <= 0) return {};
    return all;
  }

  /// Raises the price until the code nearly fits, and then leaves out the last strokes. Later
  /// frames come back to what they would have mended.
  Bytes plan_within(float price, std::size_t most_bytes) {
    constexpr int kMostTries = 5;
    constexpr float kNearly = 1.5F;
    const std::vector<MoveHints> before = hints_;
    std::vector<Strokes> strokes = plan(price);
    if (strokes.empty()) return {};
    Bytes code = view_->code_of(strokes);
    if (code.size() <= most_bytes) return code;
    for (int tries = 0; tries < kMostTries; ++tries) {
      const float share = static_cast<float>(code.size()) / static_cast<float>(most_bytes);
      if (share <= kNearly) break;
      // The size falls about as the price rises, but slower where steps are at their finest.
      price *= std::min(share / 1.2F, 8.0F) * (tries < 2 ? 1.0F : 3.0F);
      hints_ = before;
      std::vector<Strokes> dearer = plan(price);
      if (dearer.empty()) break;
      strokes = std::move(dearer);
      code = view_->code_of(strokes);
    }
    hints_ = before;
    while (code.size() > most_bytes) {
      if (!trim(strokes)) return {};
      code = view_->code_of(strokes);
    }
    return code;
  }

  std::shared_ptr<const Bytes> head_;
  std::unique_ptr<PortraitView> view_;
  FapCompleter completer_;
  std::vector<CanvasGoal> goals_;  ///< these four have one for each of the view's layers
  std::vector<MoveHints> hints_;
  std::array<CanvasSighting, 2> sightings_;
  std::array<DabAnalysis, 2> analyses_;
  Picture drawn_;
  float frames_waited_ = 0;
  float wait_ = 0;  ///< seconds from one look at the source to the next
  ErrorScale face_scale_{60};
  ErrorScale whole_scale_{100};
};

}  // namespace

std::unique_ptr<Retoucher> make_portrait_retoucher() {
  return std::make_unique<PortraitRetoucher>();
}

}  // namespace snhc
