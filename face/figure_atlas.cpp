#include "face/figure_atlas.h"

#include <cmath>
#include <map>

#include "face/model_view.h"

namespace snhc {
namespace {

/// Keeps charts apart in the texture's halved copies.
constexpr int kMargin = 8;
constexpr int kPaletteSide = 256;

/// A rectangle of the atlas that shows a range of some coordinates.
struct AtlasChart {
  Eigen::AlignedBox2f range;
  Vec2 wanted = Vec2::Ones();  ///< texels
  std::function<Paint(const Vec2&)> paint;
  Box box;

  [[nodiscard]] Vec2 size() const { return Eigen::Vector2i(box.width, box.height).cast<float>(); }
  [[nodiscard]] Vec2 to_texel(const Vec2& place) const {
    const Vec2 share = (place - range.min()).cwiseQuotient(range.sizes().cwiseMax(1e-9F));
    return Eigen::Vector2i(box.left, box.top).cast<float>() + share.cwiseProduct(size());
  }
};

/// The plane in colour space that a model's vertex colours lie nearest to. With a colour's place
/// on it as uv, a triangle blends its corners' colours and shares its vertices.
struct ColourPlane {
  explicit ColourPlane(const std::vector<Paint>& paints) {
    Mat3 spread = 1e-3F * Mat3::Identity();
    const float share = 1 / static_cast<float>(paints.size());
    for (const Paint& paint : paints) mean += share * paint.head<3>().matrix();
    for (const Paint& paint : paints) {
      const Vec3 offset = paint.head<3>().matrix() - mean;
      spread += share * offset * offset.transpose();
    }
    for (int round = 0; round < 30; ++round) {
      first = (spread * first).normalized();
      second = spread * second;
      second = (second - second.dot(first) * first).normalized();
    }
  }

  [[nodiscard]] Vec2 place_of(const Paint& paint) const {
    const Vec3 offset = paint.head<3>().matrix() - mean;
    return {offset.dot(first), offset.dot(second)};
  }
  [[nodiscard]] Paint operator()(const Vec2& place) const {
    const Vec3 colour = mean + place.x() * first + place.y() * second;
    return {colour.x(), colour.y(), colour.z(), 255};
  }

  Vec3 mean = Vec3::Zero();
  Vec3 first{0.6F, 0.6F, 0.5F};
  Vec3 second{0.7F, -0.2F, -0.6F};
};

/// Until the charts are packed, a vertex's uv is in the coordinates of its chart.
class Charting {
 public:
  Charting(const Model& model, Figure& figure) : model_(model), figure_(figure) {
    for (const Material& material : model.materials) {
      charts.emplace_back().paint = [&material](const Vec2& uv) {
        Paint paint = paint_at(material, uv);
        if (!material.uses_alpha) paint[3] = 255;
        return paint;
      };
    }
    chart_of.assign(model.vertices.size(), 0);
    for (const ModelPart& part : model.parts) add_part(part);
    for (std::size_t index = 0; index < model.materials.size(); ++index) {
      const auto& picture = model.materials[index].picture;
      if (!picture || charts[index].range.isEmpty()) continue;
      const Vec2 size = Eigen::Vector2i(picture->width(), picture->height()).cast<float>();
      charts[index].wanted = charts[index].range.sizes().cwiseProduct(size);
    }
    if (!tinted_.empty()) add_vertex_colours();
  }

  std::vector<AtlasChart> charts;
  std::vector<int> chart_of;  ///< by vertex

 private:
  void put(int vertex, int chart, const Vec2& place) {
    chart_of.resize(figure_.head.vertices.size());
    chart_of[vertex] = chart;
    figure_.head.uv[vertex] = place;
    charts[chart].range.extend(place);
  }

  void add_part(const ModelPart& part) {
    constexpr float kMostRepeats = 1e4F;
    const Material& material = model_.materials[part.material];
    const bool is_pictured = material.picture && !model_.uv.empty();
    const bool is_tinted = !is_pictured && !model_.colours.empty() && !material.uses_alpha;
    for (int vertex = part.first_vertex; vertex < part.first_vertex + part.vertex_count; ++vertex) {
      const Vec2 uv = is_pictured ? model_.uv[vertex] : Vec2::Zero();
      put(vertex, part.material, uv.cwiseMax(-kMostRepeats).cwiseMin(kMostRepeats));
      if (is_tinted) {
        tinted_[vertex] = paint_of(model_.colours[vertex]) * paint_of(material.colour) / 255;
      }
    }
  }

  void add_vertex_colours() {
    constexpr float kTolerance = 8;
    std::vector<Paint> paints;
    for (const auto& [vertex, paint] : tinted_) paints.push_back(paint);
    const ColourPlane plane(paints);
    charts.push_back({{}, Vec2::Constant(kPaletteSide), plane, {}});
    std::vector<bool> is_off(model_.vertices.size());
    for (const auto& [vertex, paint] : tinted_) {
      put(vertex, static_cast<int>(charts.size()) - 1, plane.place_of(paint));
      is_off[vertex] =
          (plane(plane.place_of(paint)) - paint).head<3>().abs().maxCoeff() > kTolerance;
    }
    std::vector<Triangle*> odd;
    for (Triangle& triangle : figure_.head.triangles) {
      if (is_off[triangle[0]] || is_off[triangle[1]] || is_off[triangle[2]])
        odd.push_back(&triangle);
    }
    if (!odd.empty()) add_cells(odd);
  }

  /// Gives each triangle a square of its own, with its corners a quarter of the way in.
  void add_cells(const std::vector<Triangle*>& triangles) {
    const int columns = static_cast<int>(std::ceil(std::sqrt(triangles.size())));
    const std::array<Vec2, 3> corners{{{0.25F, 0.25F}, {0.75F, 0.25F}, {0.25F, 0.75F}}};
    const Vec2 extent = Vec2::Constant(static_cast<float>(columns));
    charts.push_back({{Vec2::Zero(), extent}, (columns > 512 ? 2 : 4) * extent, {}, {}});
    std::vector<std::array<Paint, 3>> cells;
    for (Triangle* triangle : triangles) {
      const auto [row, column] = std::div(static_cast<int>(cells.size()), columns);
      auto& cell = cells.emplace_back();
      for (int corner = 0; corner < 3; ++corner) {
        int& vertex = (*triangle)[corner];
        cell[corner] = tinted_.try_emplace(vertex, Paint::Constant(255)).first->second;
        vertex = figure_.add_copy(vertex);
        put(vertex, static_cast<int>(charts.size()) - 1,
            Eigen::Vector2i(column, row).cast<float>() + corners[corner]);
      }
    }
    charts.back().paint = [cells = std::move(cells), columns](const Vec2& place) {
      const Eigen::Vector2i cell = place.cast<int>();
      const auto& [a, b, c] =
          cells[std::min<std::size_t>(cell.y() * columns + cell.x(), cells.size() - 1)];
      const Vec2 along = 2 * (place - cell.cast<float>()) - Vec2::Constant(0.5F);
      Paint paint = a + along.x() * (b - a) + along.y() * (c - a);
      paint[3] = 255;
      return paint;
    };
  }

  const Model& model_;
  Figure& figure_;
  std::map<int, Paint> tinted_;  ///< by vertex
};

/// Lays the charts on shelves, the tallest first, with no side over `longest`.
Eigen::Vector2i pack(std::vector<AtlasChart>& charts, float longest) {
  const auto room = [](int side) { return (side + 3 * kMargin - 1) / kMargin * kMargin; };
  std::vector<Box*> boxes;
  for (AtlasChart& chart : charts) {
    if (chart.range.isEmpty()) continue;
    const Vec2 size = chart.wanted.cwiseMin(longest).cwiseMax(1);
    chart.box = {0, 0, static_cast<int>(std::lround(size.x())),
                 static_cast<int>(std::lround(size.y()))};
    boxes.push_back(&chart.box);
  }
  std::ranges::stable_sort(boxes, std::greater{}, &Box::height);
  Eigen::Vector2i next(0, 0);
  Eigen::Vector2i extent(0, 0);
  for (Box* box : boxes) {
    if (next.x() + room(box->width) > kMaxAtlasSide) next = {0, extent.y()};
    box->left = next.x() + kMargin;
    box->top = next.y() + kMargin;
    next.x() += room(box->width);
    extent = extent.cwiseMax(next + Eigen::Vector2i(0, room(box->height)));
  }
  return extent;
}

/// Returns whether any of the chart can be seen through.
bool draw(const AtlasChart& chart, Plane<Texel>& texels) {
  const Vec2 step = chart.range.sizes().cwiseQuotient(chart.size());
  const int samples = static_cast<int>(std::clamp(
      std::ceil(chart.wanted.cwiseQuotient(chart.size()).maxCoeff() - 0.1F), 1.0F, 4.0F));
  bool is_sheer = false;
  for (int y = -kMargin; y < chart.box.height + kMargin; ++y) {
    for (int x = -kMargin; x < chart.box.width + kMargin; ++x) {
      const Vec2 corner = Eigen::Vector2i(std::clamp(x, 0, chart.box.width - 1),
                                          std::clamp(y, 0, chart.box.height - 1))
                              .cast<float>();
      Paint sum = Paint::Zero();
      for (int sample = 0; sample < samples * samples; ++sample) {
        const Vec2 within(share_of(2 * (sample % samples) + 1, 2 * samples),
                          share_of(2 * (sample / samples) + 1, 2 * samples));
        sum += chart.paint(chart.range.min() + (corner + within).cwiseProduct(step));
      }
      const Eigen::Array4<std::uint8_t> mean =
          (sum * share_of(1, samples * samples) + 0.5F).max(0.0F).min(255.0F).cast<std::uint8_t>();
      is_sheer = is_sheer || mean[3] < 255;
      texels.at(chart.box.left + x, chart.box.top + y) =
          texel_of({mean[0], mean[1], mean[2], mean[3]}, {});
    }
  }
  return is_sheer;
}

/// Of the pictures on the face; 0 if it has none.
float density_on_face(const Model& model, const Figure& figure) {
  const Eigen::AlignedBox3f face(Vec3(-6, -8, 2), Vec3(6, 6, 9));
  const Head& head = figure.head;
  double texels = 0;
  double area = 1e-9;
  for (int index = 0; index < figure.triangle_count(); ++index) {
    const Material& material = model.materials[figure.materials[index]];
    const auto& [a, b, c] = head.triangles[index];
    if (!material.picture || !face.contains(head.vertices[a])) continue;
    const Vec2 one = head.uv[b] - head.uv[a];
    const Vec2 other = head.uv[c] - head.uv[a];
    const float size =
        (head.vertices[b] - head.vertices[a]).cross(head.vertices[c] - head.vertices[a]).norm();
    // A mean of roots, which a few triangles that span a seam do not sway.
    texels += std::sqrt(size * std::abs(one.x() * other.y() - one.y() * other.x()));
    area += size;
  }
  return static_cast<float>(texels / area);
}

}  // namespace

FigureAtlas make_atlas(const Model& model, Figure& figure) {
  Charting charting(model, figure);
  std::vector<AtlasChart>& charts = charting.charts;
  float longest = kMaxAtlasSide - 2 * kMargin;
  Eigen::Vector2i extent = pack(charts, longest);
  while (extent.y() > kMaxAtlasSide && longest > 1) extent = pack(charts, longest *= 0.8F);

  Head& head = figure.head;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    head.uv[vertex] = charts[charting.chart_of[vertex]].to_texel(head.uv[vertex]);
  }
  const float density = density_on_face(model, figure);
  head.texels_per_cm = std::max(density, 1.0F);
  FigureAtlas atlas{
      AtlasLayout(extent.x(), extent.y(), std::clamp(density, 40.0F, 100.0F)), {}, {}};
  atlas.texels = atlas.layout.blank();
  for (const AtlasChart& chart : charts) {
    atlas.is_sheer.push_back(!chart.range.isEmpty() && draw(chart, atlas.texels));
  }
  atlas.is_sheer.resize(model.materials.size());
  return atlas;
}

}  // namespace snhc
