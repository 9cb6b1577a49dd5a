// Walks outwards along each spoke, judges each colour as head or background, and takes the closed
// curve that agrees best while it stays smooth and near the usual shape of a head.

#include "tracker/outline_finder.h"

#include <cmath>
#include <optional>

#include "face/bare_face.h"
#include "face/surround.h"

namespace snhc {
namespace {

constexpr float kStep = 0.25F;  // centimetres
constexpr int kRaySteps = 52;
constexpr float kOutlineMargin = 0.4F;
constexpr float kNeckLength = 4;
/// The spokes beside and above the face; the others end on the body.
constexpr int kSearchedEachSide = 11;
constexpr int kSearched = 2 * kSearchedEachSide + 1;

/// Down from the forehead.
constexpr std::array<float, kSearchedEachSide + 1> kUsualReach{5,    5,    4.8F, 4.3F, 3.6F, 3,
                                                               2.5F, 2.2F, 2.2F, 2,    1.6F, 1.5F};

int spoke_of(int searched) { return (searched - kSearchedEachSide + kOvalSize) % kOvalSize; }
float usual_reach(int searched) { return kUsualReach[steps_down_oval(spoke_of(searched))]; }
float reach_of(int step) { return kStep * static_cast<float>(step); }

/// Nothing where the spoke has left the picture.
using Profile = std::array<std::optional<Colour>, kRaySteps>;
using Profiles = std::array<Profile, kSearched>;
using Reaches = std::array<float, kSearched>;

Profiles sample_profiles(const PictureView& picture, const Camera& camera,
                         const std::array<Spoke, kOvalSize>& spokes) {
  const Box bounds{0, 0, picture.width(), picture.height()};
  Profiles profiles;
  for (int searched = 0; searched < kSearched; ++searched) {
    const auto& [start, direction] = spokes[spoke_of(searched)];
    const Vec3 sideways(direction.y(), -direction.x(), 0);
    for (int step = 0; step < kRaySteps; ++step) {
      Colour sum;
      int count = 0;
      for (const float aside : {-0.3F, -0.15F, 0.0F, 0.15F, 0.3F}) {
        const Eigen::Vector2i pixel =
            camera.project(start + reach_of(step) * direction + aside * sideways)
                .array()
                .floor()
                .cast<int>();
        if (!bounds.contains(pixel.x(), pixel.y())) continue;
        sum = sum + Colour{static_cast<float>(picture.y.at(pixel.x(), pixel.y())),
                           static_cast<float>(picture.cb.at(pixel.x() / 2, pixel.y() / 2)),
                           static_cast<float>(picture.cr.at(pixel.x() / 2, pixel.y() / 2))};
        ++count;
      }
      if (count > 0) profiles[searched][step] = sum * share_of(1, count);
    }
  }
  return profiles;
}

/// In units of a difference that is just noticed.
float squared_distance(const Colour& a, const Colour& b) {
  return Vec3((a.y - b.y) / 9, (a.cb - b.cb) / 3, (a.cr - b.cr) / 3).squaredNorm();
}

struct Sample {
  Colour colour;
  int searched;
};

/// How usual a colour is among samples, of which those on nearby spokes count more.
float density(const Colour& colour, int searched, const std::vector<Sample>& samples) {
  float sum = 0;
  float total = 1;
  for (const Sample& sample : samples) {
    const float weight = std::abs(sample.searched - searched) <= 3 ? 1 : 0.25F;
    const float likeness = 1 / (1 + squared_distance(colour, sample.colour) / 4);
    sum += weight * likeness * likeness * likeness;
    total += weight;
  }
  return sum / total + 0.003F;
}

/// For each spoke and step, the cost of ending the head there.
using Costs = std::array<std::array<float, kRaySteps>, kSearched>;

Costs ending_costs(const Profiles& profiles, const Reaches& surely_head,
                   const Reaches& surely_background) {
  std::vector<Sample> head;
  std::vector<Sample> background;
  for (int searched = 0; searched < kSearched; ++searched) {
    for (int step = 0; step < kRaySteps; step += 2) {
      const std::optional<Colour>& colour = profiles[searched][step];
      if (colour && reach_of(step) <= surely_head[searched]) head.push_back({*colour, searched});
      if (colour && reach_of(step) >= surely_background[searched])
        background.push_back({*colour, searched});
    }
  }
  Costs costs{};
  for (int searched = 0; searched < kSearched; ++searched) {
    const Profile& profile = profiles[searched];
    float taken = 0;
    for (int step = 0; step < kRaySteps; ++step) {
      const std::optional<Colour>& before = profile[std::max(step - 1, 0)];
      const std::optional<Colour>& after = profile[std::min(step + 1, kRaySteps - 1)];
      const float edge =
          before && after ? std::min(std::sqrt(squared_distance(*before, *after)), 5.0F) : 0;
      const float unusual = reach_of(step) - usual_reach(searched);
      costs[searched][step] =
          taken - 0.6F * edge + (unusual < 0 ? 0.4F : 0.12F) * unusual * unusual;
      if (const std::optional<Colour>& colour = profile[step]) {
        const float odds =
            density(*colour, searched, background) / density(*colour, searched, head);
        taken += std::clamp(std::log(odds), -1.5F, 1.5F);
      }
    }
  }
  return costs;
}

Reaches cheapest_curve(Costs costs) {
  constexpr float kBending = 1.5F;
  std::array<std::array<int, kRaySteps>, kSearched> came_from{};
  for (int searched = 1; searched < kSearched; ++searched) {
    const float usual_change = usual_reach(searched) - usual_reach(searched - 1);
    for (int step = 0; step < kRaySteps; ++step) {
      std::array<float, kRaySteps> ways{};
      for (int from = 0; from < kRaySteps; ++from) {
        const float bend = reach_of(step - from) - usual_change;
        ways[from] = costs[searched - 1][from] + kBending * bend * bend;
      }
      const auto* best = std::min_element(ways.begin(), ways.end());
      costs[searched][step] += *best;
      came_from[searched][step] = static_cast<int>(best - ways.begin());
    }
  }
  Reaches reaches{};
  int step = static_cast<int>(std::min_element(costs.back().begin(), costs.back().end()) -
                              costs.back().begin());
  for (int searched = kSearched - 1; searched >= 0; step = came_from[searched--][step])
    reaches[searched] = reach_of(step);
  return reaches;
}

}  // namespace

Outline find_outline(const PictureView& picture, const Likeness& likeness) {
  Head head = bare_face(likeness.shape);
  head.place = likeness.place;
  head.rest = likeness.rest;
  const Profiles profiles = sample_profiles(picture, likeness.camera, outline_spokes(head));

  Reaches inner{};
  Reaches outer{};
  for (int searched = 0; searched < kSearched; ++searched) {
    inner[searched] = std::max(0.0F, 0.8F * (usual_reach(searched) - 2));
    outer[searched] = usual_reach(searched) + 5;
  }
  Reaches reaches{};
  for (int round = 0; round < 3; ++round) {
    reaches = cheapest_curve(ending_costs(profiles, inner, outer));
    for (int searched = 0; searched < kSearched; ++searched) {
      inner[searched] = reaches[searched] - kStep;
      outer[searched] = reaches[searched] + 2;
    }
  }

  Outline outline;
  outline.fill(kNeckLength);
  for (int searched = 0; searched < kSearched; ++searched) {
    // A chord between two spokes cuts the corner of whatever sticks out at one of them.
    const float beside = std::max(reaches[std::max(searched - 1, 0)],
                                  reaches[std::min(searched + 1, kSearched - 1)]);
    outline[spoke_of(searched)] =
        std::max(reaches[searched], (reaches[searched] + beside) / 2) + kOutlineMargin;
  }
  for (const int side : {kSearchedEachSide, kOvalSize - kSearchedEachSide}) {
    const int next = side == kSearchedEachSide ? side + 1 : side - 1;
    outline[next] = (outline[side] + kNeckLength) / 2;
  }
  return outline;
}

}  // namespace snhc
