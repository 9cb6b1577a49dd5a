#include "face/figure.h"
#include "face/model_view.h"

namespace snhc {
namespace {

constexpr int kUnassigned = -1;

struct Link {
  int triangle = kUnassigned;
  bool disagrees = false;
};

/// Each triangle's neighbours over the edges that have exactly two.
std::vector<std::array<Link, 3>> links_of(const Head& head) {
  struct Use {
    std::pair<int, int> ends;
    int corner;  ///< counted through all triangles
    bool rises;
  };
  const std::vector<int> welds = welds_of(head.vertices);
  std::vector<Use> uses;
  for (int corner = 0; corner < 3 * std::ssize(head.triangles); ++corner) {
    const int from = welds[head.triangles[corner / 3][corner % 3]];
    const int to = welds[head.triangles[corner / 3][(corner + 1) % 3]];
    uses.push_back({std::minmax(from, to), corner, from < to});
  }
  std::ranges::sort(uses, {}, &Use::ends);
  std::vector<std::array<Link, 3>> links(head.triangles.size());
  for (auto use = uses.begin(); use != uses.end();) {
    const auto next =
        std::find_if(use, uses.end(), [&](const Use& other) { return other.ends != use->ends; });
    for (int which = 0; next - use == 2 && which < 2; ++which) {
      links[use[which].corner / 3][use[which].corner % 3] = {use[1 - which].corner / 3,
                                                             use[0].rises == use[1].rises};
    }
    use = next;
  }
  return links;
}

/// Winds each surface as most of it is, and returns the first triangle of each triangle's surface.
std::vector<int> wind_alike(Head& head) {
  const auto links = links_of(head);
  std::vector<int> surfaces(links.size(), kUnassigned);
  std::vector<bool> differs(links.size());
  for (int first = 0; first < std::ssize(links); ++first) {
    if (surfaces[first] != kUnassigned) continue;
    surfaces[first] = first;
    std::vector<int> reached{first};
    std::size_t differing = 0;
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (const auto& [triangle, disagrees] : links[reached[next]]) {
        if (triangle == kUnassigned || surfaces[triangle] != kNoTriangle) continue;
        surfaces[triangle] = first;
        differs[triangle] = differs[reached[next]] != disagrees;
        if (differs[triangle]) ++differing;
        reached.push_back(triangle);
      }
    }
    for (const int index : reached) {
      if (differs[index] == (2 * differing <= reached.size()))
        std::swap(head.triangles[index][1], head.triangles[index][2]);
    }
  }
  return surfaces;
}

}  // namespace

void mend_winding(Head& head) {
  constexpr int kPixels = 128;
  constexpr float kHalfView = 16;
  constexpr int kClearVote = 200;
  const std::vector<int> surfaces = wind_alike(head);
  std::vector<int> votes(surfaces.size());
  int total = 0;
  // Not from behind, where a mask shows its inside.
  for (const float yaw : {0.0F, -0.9F, 0.9F}) {
    const Eigen::AngleAxisf turn(yaw, Vec3::UnitY());
    const DepthView view(head.vertices, head.triangles,
                         Eigen::Affine3f(turn) * Eigen::Scaling(1 / kHalfView), kPixels);
    for (int pixel = 0; pixel < kPixels * kPixels; ++pixel) {
      const int index = view.triangle_at(pixel % kPixels, pixel / kPixels);
      if (index == kUnassigned) continue;
      const auto& [a, b, c] = head.triangles[index];
      const Vec3 normal =
          (head.vertices[b] - head.vertices[a]).cross(head.vertices[c] - head.vertices[a]);
      const int vote = (turn * normal).z() > 0 ? 1 : -1;
      votes[surfaces[index]] += vote;
      total += vote;
    }
  }
  // What hardly shows, such as teeth, is taken to be wound like the rest of the file.
  for (std::size_t index = 0; index < surfaces.size(); ++index) {
    const int own = votes[surfaces[index]];
    if ((std::abs(own) > kClearVote ? own : total) < 0)
      std::swap(head.triangles[index][1], head.triangles[index][2]);
  }
}

}  // namespace snhc
