#include "tracker/landmark_tracker.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "tracker/roster.h"

namespace snhc {
namespace {

/// Every so many frames the detector checks the followed faces, and looks for others.
constexpr int kWatchPeriod = 24;
constexpr int kWindowsPerWatch = 2;

// The cost of a frame in which a stream lacks its face.
constexpr int kWindowsPerFrame = 3;
constexpr std::size_t kCandidatesPerFrame = 2;
/// Frames between two searches of the whole picture, at least.
constexpr int kFullSearchPause = 12;

/// Below this mismatch() two people's landmarks have settled on one face.
constexpr float kOneFace = 0.3F;

constexpr float kGlimpseScore = 0.7F;
constexpr int kGlimpseLife = 2 * kWatchPeriod;
constexpr std::size_t kMostGlimpses = 8;

bool same_samples(PlaneSpan<const std::uint8_t> a, PlaneSpan<const std::uint8_t> b) {
  if (a.width != b.width || a.height != b.height) return false;
  for (int y = 0; y < a.height; ++y) {
    if (!std::equal(a.row(y), a.row(y) + a.width, b.row(y))) return false;
  }
  return true;
}

bool same_samples(const PictureView& a, const PictureView& b) {
  return same_samples(a.y, b.y) && same_samples(a.cb, b.cb) && same_samples(a.cr, b.cr);
}

struct Glimpse {
  Crop crop;
  std::int64_t frame = 0;
};

/// All that is remembered of one video.
struct History {
  History(FaceSet followed, int columns, int rows)
      : width(columns), height(rows), roster(followed) {}

  int width;
  int height;
  Roster roster;
  CutDetector cuts;
  std::vector<Glimpse> glimpses;
  std::int64_t next_full_search = 0;
};

/// A person's face, followed into the present picture.
struct Step {
  Person* person;
  Sighting sighting;
  Look look;

  /// Of two people on one face, the one for whom this is less keeps it.
  [[nodiscard]] float strain() const {
    return person->gallery.distance(look) + mismatch(person->last.crop, sighting.crop) / 4;
  }
};

void drop_doubles(std::vector<Step>& steps) {
  if (steps.size() < 2) return;
  std::ranges::stable_sort(steps, {}, &Step::strain);
  for (auto step = steps.begin(); step != steps.end();) {
    const bool is_double = std::any_of(steps.begin(), step, [&](const Step& better) {
      return mismatch(better.sighting.crop, step->sighting.crop) < kOneFace;
    });
    step = is_double ? steps.erase(step) : step + 1;
  }
}

}  // namespace

class LandmarkTracker::Follower {
 public:
  Follower(const SampleFormat& format, int threads, FaceSet followed)
      : pixel_aspect_(format.pixel_aspect),
        followed_(followed),
        finder_(format, threads),
        past_(followed, 0, 0) {}

  Sightings track(const PictureView& picture) {
    const bool is_first = picture.width() != past_.width || picture.height() != past_.height;
    if (is_first) {
      past_ = {followed_, picture.width(), picture.height()};
      finder_.start(picture.width(), picture.height());
    }
    roster().next_frame();
    Sightings sightings;
    sightings.scene = sketch_of(picture);
    sightings.is_cut = past_.cuts.is_cut(sightings.scene);
    follow_people(picture, sightings.is_cut);
    // If someone stays through it, the cut may be a hand or a light, and the others are waited for.
    if (sightings.is_cut && roster().seen().none()) roster().clear_numbers();
    search(picture, is_first || sightings.is_cut);
    roster().settle();
    report(picture, sightings);
    return sightings;
  }

 private:
  Roster& roster() { return past_.roster; }

  std::optional<Sighting> follow(const PictureView& picture, const Person& person) {
    const Crop& crop = person.last.crop;
    if (same_samples(picture_under(picture, crop, pixel_aspect_), person.last_pixels.view()))
      return person.last;
    return finder_.follow(picture, crop, roster().frame() % kWatchPeriod == kWatchPeriod / 2);
  }

  void follow_people(const PictureView& picture, bool is_cut) {
    std::vector<Step> steps;
    for (Person& person : roster().people()) {
      if (person.number == kNoNumber || person.last_frame + 1 != roster().frame()) continue;
      const std::optional<Sighting> seen = follow(picture, person);
      if (!seen) continue;
      const Look look = look_of(picture, seen->face);
      const bool is_other = is_cut ? person.gallery.distance(look) > kSamePerson
                                   : roster().is_someone_else(person, look);
      if (!is_other) steps.push_back({&person, *seen, look});
    }
    drop_doubles(steps);
    for (const Step& step : steps) roster().see(*step.person, step.sighting, step.look);
  }

  bool is_taken(const Crop& crop) {
    return std::ranges::any_of(roster().people(), [&](const Person& person) {
      return roster().is_seen(person) && mismatch(person.last.crop, crop) < kSamePlace;
    });
  }

  void meet(const PictureView& picture, const Sighting& sighting) {
    if (!is_taken(sighting.crop)) roster().meet(sighting, look_of(picture, sighting.face));
  }

  void search(const PictureView& picture, bool is_new_scene) {
    const bool may_search_all = roster().frame() >= past_.next_full_search;
    std::vector<Sighting> found;
    if (!is_new_scene || !may_search_all) found = glance(picture);
    // Those who come into an empty picture together are numbered together.
    const bool opens = !found.empty() && roster().people().empty();
    if (may_search_all && (is_new_scene || opens)) {
      past_.next_full_search = roster().frame() + kFullSearchPause;
      for (const Sighting& sighting : finder_.find_all(picture, kMaxFaces)) meet(picture, sighting);
    }
    for (const Sighting& sighting : found) meet(picture, sighting);
  }

  /// Where the people who are waited for were last.
  std::vector<Crop> lost_places(FaceSet numbers) {
    std::vector<Crop> places;
    for (int number = 0; number < kMaxFaces; ++number) {
      const Person* person = numbers[number] ? roster().holder(number) : nullptr;
      if (person != nullptr && !roster().is_seen(*person)) places.push_back(person->last.crop);
    }
    return places;
  }

  /// A frame's share of the search for new and lost faces.
  std::vector<Sighting> glance(const PictureView& picture) {
    const bool is_wanting = (followed_ & ~roster().seen()).any();
    const bool is_watch = roster().frame() % kWatchPeriod == 0;
    if (!is_wanting && !is_watch) return {};
    const std::vector<Crop> lost = lost_places(is_watch ? FaceSet().set() : followed_);
    std::vector<Detection> found =
        finder_.glance(picture, is_wanting ? kWindowsPerFrame : kWindowsPerWatch, lost);
    std::erase_if(found, [&](const Detection& face) { return is_taken(face.crop); });
    for (const Detection& face : found) {
      if (face.score >= kGlimpseScore) note_glimpse(face.crop);
    }
    if (roster().seen().all()) return {};
    std::stable_partition(found.begin(), found.end(), [&](const Detection& face) {
      return std::ranges::any_of(
          lost, [&](const Crop& place) { return mismatch(face.crop, place) < kSamePlace; });
    });
    found.resize(std::min(found.size(), kCandidatesPerFrame));
    std::vector<Sighting> faces;
    for (const Detection& candidate : found) {
      if (const auto seen = finder_.confirm(picture, candidate)) faces.push_back(*seen);
    }
    return faces;
  }

  void note_glimpse(const Crop& crop) {
    std::vector<Glimpse>& known = past_.glimpses;
    std::erase_if(known, [&](const Glimpse& old) { return mismatch(old.crop, crop) < kSamePlace; });
    known.insert(known.begin(), {crop, roster().frame()});
    known.resize(std::min(known.size(), kMostGlimpses));
  }

  void report(const PictureView& picture, Sightings& sightings) {
    std::erase_if(past_.glimpses, [&](const Glimpse& old) {
      return roster().frame() - old.frame > (sightings.is_cut ? 0 : kGlimpseLife) ||
             is_taken(old.crop);
    });
    for (Person& person : roster().people()) {
      const Crop& crop = person.last.crop;
      person.last_pixels = {};
      if (!roster().is_seen(person)) continue;
      if (person.number == kNoNumber) {
        note_glimpse(crop);
        continue;
      }
      person.last_pixels = Picture{picture_under(picture, crop, pixel_aspect_)};
      sightings.faces[person.number] = {person.identity, person.last.face, person.look,
                                        finder_.area_of(crop)};
    }
    for (const Glimpse& glimpse : past_.glimpses)
      sightings.glimpses.push_back(finder_.area_of(glimpse.crop));
  }

  float pixel_aspect_;
  FaceSet followed_;
  FaceFinder finder_;
  History past_;
};

LandmarkTracker::LandmarkTracker(const SampleFormat& format, int threads, FaceSet followed)
    : follower_(std::make_unique<Follower>(format, threads, followed)) {}

LandmarkTracker::~LandmarkTracker() = default;

Sightings LandmarkTracker::track_all(const PictureView& picture) {
  return follower_->track(picture);
}

std::optional<FaceLandmarks> LandmarkTracker::track(const PictureView& picture) {
  const std::optional<SeenFace> face = track_all(picture).faces[0];
  return face ? std::optional(face->landmarks) : std::nullopt;
}

}  // namespace snhc
