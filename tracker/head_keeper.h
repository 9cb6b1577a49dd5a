#pragma once

#include <list>
#include <span>

#include "tracker/head_follower.h"
#include "tracker/landmark_tracker.h"
#include "tracker/occlusion.h"

namespace snhc {

/// One picture, as one stream sees it.
struct View {
  PictureView picture;
  const SeenFace* face = nullptr;
  const SceneSketch* scene = nullptr;
  bool is_cut = false;
};

/// A portrait's head, and the view that it was made from.
struct KeptFace {
  int person = 0;
  std::unique_ptr<HeadFollower> follower;
  Occlusion occlusion;
  Look look;
  float presence = 0;
  float fault = 0;
  float roughness = 0;
  bool is_renewal = false;
  int frames_drawn = 0;
};

/// Makes the portraits of one stream, decides which is in force, and keeps them for a return.
class HeadKeeper {
 public:
  /// So many heads may come in quick succession, and then one in so many frames.
  static constexpr int kBurst = 3;
  static constexpr int kFramesPerHead = 100;
  /// Retouches mend a turned or shut-eyed first view for fewer bytes than another head, but must do
  /// so again after every key. So that head is worth sending only once a stream has run this long.
  static constexpr int kFramesBeforeRenewal = 500;

  explicit HeadKeeper(TrackerOptions options) : options_(std::move(options)) {}

  /// Makes the first portrait, of the first person in these views, or else of the first scene.
  void start(std::span<const View> views);
  /// Takes each view in turn, after the first one with a face that start() had.
  void update(const View& view);

  [[nodiscard]] const std::shared_ptr<const Bytes>& coded() const { return heads_.front().coded; }
  /// The head for the latest view's face; null if the portrait in force is not of that person and
  /// scene.
  [[nodiscard]] KeptFace* face();

 private:
  struct Kept {
    std::shared_ptr<const Bytes> coded;
    SceneSketch first_scene;
    SceneSketch latest_scene;
    std::optional<KeptFace> face;

    [[nodiscard]] bool shows(const SceneSketch& scene) const;
  };

  void keep(Kept head);
  void build(std::span<const View> views, bool is_renewal);
  void build_scene(const View& view);
  /// Puts a kept portrait of this person and scene in force, if the allowance lets it. False if
  /// there is none.
  bool recall(const View& view);
  void choose_for_face(const View& view);
  void choose_for_scene(const View& view);
  void review(const View& view);
  [[nodiscard]] float fault_of(const View& view) const;
  [[nodiscard]] bool is_good(const View& view) const;
  /// Takes a head from the allowance, if `spare` more are left after it.
  bool spend(int spare = 0);

  TrackerOptions options_;
  std::list<Kept> heads_;  ///< the one in force first
  int allowance_ = kBurst * kFramesPerHead;
  bool is_in_doubt_ = false;     ///< whether the portrait in force still fits
  bool owes_scene_ = false;      ///< a cut has come, and no portrait has been chosen since
  int frames_without_face_ = 0;  ///< in a row, and since the last cut
  int frames_awaited_ = 0;       ///< for a good view
  int frames_unlike_ = 0;        ///< good views in a row that look unlike the head
  int frames_uncovered_ = 0;     ///< good views in a row that are clearer than the head's
};

}  // namespace snhc
