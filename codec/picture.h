#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace snhc {

/// The longest side, in pixels, of any picture that is read, coded or drawn.
constexpr int kMaxPictureSide = 8192;

/// Borrowed rows of samples. `stride` is in samples.
template <typename Sample>
struct PlaneSpan {
  Sample* data = nullptr;
  int width = 0;
  int height = 0;
  std::ptrdiff_t stride = 0;

  [[nodiscard]] Sample* row(int y) const { return data + y * stride; }
  [[nodiscard]] Sample& at(int x, int y) const { return row(y)[x]; }
  [[nodiscard]] PlaneSpan crop(int left, int top, int columns, int rows) const {
    return {row(top) + left, columns, rows, stride};
  }
  operator PlaneSpan<const Sample>() const { return {data, width, height, stride}; }
};

/// Owned rows of samples, with no padding.
template <typename Sample>
class Plane {
 public:
  Plane() = default;
  Plane(int width, int height, Sample fill = {}) { assign(width, height, fill); }

  /// Keeps the allocation if it is large enough.
  void assign(int width, int height, Sample fill = {}) {
    width_ = width;
    height_ = height;
    samples_.assign(static_cast<std::size_t>(width) * height, fill);
  }

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] PlaneSpan<Sample> span() { return {samples_.data(), width_, height_, width_}; }
  [[nodiscard]] PlaneSpan<const Sample> view() const {
    return {samples_.data(), width_, height_, width_};
  }
  [[nodiscard]] Sample* row(int y) { return span().row(y); }
  [[nodiscard]] const Sample* row(int y) const { return view().row(y); }
  [[nodiscard]] Sample& at(int x, int y) { return row(y)[x]; }
  [[nodiscard]] const Sample& at(int x, int y) const { return row(y)[x]; }

  bool operator==(const Plane&) const = default;

 private:
  int width_ = 0;
  int height_ = 0;
  std::vector<Sample> samples_;
};

/// The side of a 4:2:0 chroma plane.
constexpr int chroma_side(int luma_side) { return (luma_side + 1) / 2; }

/// A borrowed 8-bit Y'CbCr 4:2:0 picture. (0, 0) is the top-left corner of the top-left pixel.
template <typename Sample>
struct PicturePlanes {
  PlaneSpan<Sample> y;
  PlaneSpan<Sample> cb;
  PlaneSpan<Sample> cr;

  [[nodiscard]] int width() const { return y.width; }
  [[nodiscard]] int height() const { return y.height; }
  /// `left` and `top` must be even.
  [[nodiscard]] PicturePlanes crop(int left, int top, int columns, int rows) const {
    return {y.crop(left, top, columns, rows),
            cb.crop(left / 2, top / 2, chroma_side(columns), chroma_side(rows)),
            cr.crop(left / 2, top / 2, chroma_side(columns), chroma_side(rows))};
  }
  operator PicturePlanes<const Sample>() const { return {y, cb, cr}; }
};
using PictureView = PicturePlanes<const std::uint8_t>;
using PictureSpan = PicturePlanes<std::uint8_t>;

/// An owned 8-bit Y'CbCr 4:2:0 picture.
struct Picture {
  Plane<std::uint8_t> y;
  Plane<std::uint8_t> cb;
  Plane<std::uint8_t> cr;

  Picture() = default;
  /// Mid-grey.
  Picture(int width, int height);
  explicit Picture(const PictureView& source);

  [[nodiscard]] int width() const { return y.width(); }
  [[nodiscard]] int height() const { return y.height(); }
  [[nodiscard]] PictureSpan span() { return {y.span(), cb.span(), cr.span()}; }
  [[nodiscard]] PictureView view() const { return {y.view(), cb.view(), cr.view()}; }

  bool operator==(const Picture&) const = default;
};

/// Both pictures must have the same size.
void copy_picture(const PictureView& from, const PictureSpan& to);

/// What a video's samples mean.
struct SampleFormat {
  float red_weight = 0.299F;   ///< Kr of the Y'CbCr matrix; the default is BT.601
  float blue_weight = 0.114F;  ///< Kb
  bool full_range = false;
  float pixel_aspect = 1;  ///< a pixel's width over its height
};

}  // namespace snhc
