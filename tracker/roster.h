#pragma once

#include <cstdint>
#include <vector>

#include "tracker/face_finder.h"
#include "tracker/face_look.h"
#include "tracker/face_numbers.h"

namespace snhc {

constexpr int kNoNumber = -1;

struct Person {
  int identity = 0;  ///< no other person of the video has it
  int number = kNoNumber;
  int own_number = kNoNumber;  ///< the one to ask for on coming back
  std::int64_t first_frame = 0;
  std::int64_t last_frame = 0;
  Sighting last;
  Look look;  ///< at the last sighting
  Gallery gallery;
  Picture last_pixels;  ///< under the last sighting's crop
};

/// Remembers the people of a video, and decides who has which number. No two have the same.
class Roster {
 public:
  /// Frames after which a person who is not seen has gone, and the number is free.
  static constexpr int kPatience = 125;

  /// `followed` are the numbers that streams are made of.
  explicit Roster(FaceSet followed) : followed_(followed) {}

  void next_frame() { ++frame_; }
  [[nodiscard]] std::int64_t frame() const { return frame_; }
  [[nodiscard]] std::vector<Person>& people() { return people_; }
  [[nodiscard]] bool is_seen(const Person& person) const { return person.last_frame == frame_; }
  /// Who has the number and has not gone, or null.
  [[nodiscard]] const Person* holder(int number) const;
  /// The numbers whose people are seen in this frame.
  [[nodiscard]] FaceSet seen() const;

  /// Whether a look that is unlike this person's is like that of someone seen beside them.
  [[nodiscard]] bool is_someone_else(const Person& person, const Look& look) const;
  void see(Person& person, const Sighting& sighting, const Look& look);
  /// Takes in a face that is not being followed: someone who is back, or a newcomer.
  void meet(const Sighting& sighting, const Look& look);
  /// After a cut nobody is waited for.
  void clear_numbers();
  /// Ends a frame: all who are seen get a number, while there are any.
  void settle();

 private:
  [[nodiscard]] Person* recognise(const Sighting& sighting, const Look& look);
  void unmask_newcomers();
  void give(int number, Person& person);
  [[nodiscard]] int free_number(FaceSet among) const;
  void give_numbers();
  void fill_followed_numbers();

  FaceSet followed_;
  FaceSet given_;             ///< to anyone so far
  bool had_company_ = false;  ///< someone was seen in the last frame, and no cut has come since
  std::int64_t frame_ = 0;
  int identities_ = 0;
  std::vector<Person> people_;  ///< in the order of meeting
};

}  // namespace snhc
