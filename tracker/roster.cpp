#include "tracker/roster.h"

#include <algorithm>
#include <limits>

namespace snhc {
namespace {

constexpr std::size_t kMostPeople = 16;
/// For so many frames, whoever shows up in a lost person's place is that person, however changed.
constexpr int kBriefLoss = 25;
/// Later, the place still makes up for this much of look_distance().
constexpr float kPlaceBonus = 0.1F;
/// What a mismatch() of 1 adds to look_distance(), to choose among people who look alike.
constexpr float kPerMismatch = 0.05F;

bool were_seen_together(const Person& one, const Person& other) {
  return one.first_frame <= other.last_frame && other.first_frame <= one.last_frame;
}

}  // namespace

const Person* Roster::holder(int number) const {
  const auto found = std::ranges::find(people_, number, &Person::number);
  return found != people_.end() && frame_ - found->last_frame <= kPatience ? &*found : nullptr;
}

FaceSet Roster::seen() const {
  FaceSet numbers;
  for (const Person& person : people_) {
    if (is_seen(person) && person.number != kNoNumber) numbers.set(person.number);
  }
  return numbers;
}

bool Roster::is_someone_else(const Person& person, const Look& look) const {
  return people_.size() > 1 && person.gallery.distance(look) > kSamePerson &&
         std::ranges::any_of(people_, [&](const Person& other) {
           return &other != &person && were_seen_together(person, other) &&
                  mismatch(person.last.crop, other.last.crop) < 1 &&
                  other.gallery.distance(look) < kSamePerson;
         });
}

void Roster::see(Person& person, const Sighting& sighting, const Look& look) {
  person.last = sighting;
  person.look = look;
  person.last_frame = frame_;
  const bool is_overlapped = std::ranges::any_of(people_, [&](const Person& other) {
    return &other != &person && frame_ - other.last_frame <= kBriefLoss &&
           mismatch(other.last.crop, sighting.crop) < kSamePlace &&
           were_seen_together(person, other);
  });
  const bool is_plain = sighting.face.presence >= kClearPresence && !is_overlapped;
  if (is_plain || person.first_frame == frame_) person.gallery.learn(look);
}

Person* Roster::recognise(const Sighting& sighting, const Look& look) {
  Person* best = nullptr;
  float least = std::numeric_limits<float>::infinity();
  for (Person& person : people_) {
    if (is_seen(person)) continue;
    const float distance = person.gallery.distance(look);
    const float moved = mismatch(sighting.crop, person.last.crop);
    const bool is_in_place = moved < kSamePlace && person.number != kNoNumber;
    const bool fits = distance < kSamePerson + (is_in_place ? kPlaceBonus : 0) ||
                      (is_in_place && frame_ - person.last_frame <= kBriefLoss);
    const float cost = distance + kPerMismatch * std::min(moved, 2.0F);
    if (fits && cost < least) {
      least = cost;
      best = &person;
    }
  }
  return best;
}

void Roster::meet(const Sighting& sighting, const Look& look) {
  Person* person = recognise(sighting, look);
  if (person == nullptr) {
    if (people_.size() >= kMostPeople)
      people_.erase(std::ranges::min_element(people_, {}, &Person::last_frame));
    person = &people_.emplace_back();
    person->identity = identities_++;
    person->first_frame = frame_;
  }
  see(*person, sighting, look);
}

void Roster::clear_numbers() {
  for (Person& person : people_) person.number = kNoNumber;
  had_company_ = false;
}

/// Someone who came back turned or covered was taken for a newcomer.
void Roster::unmask_newcomers() {
  for (auto newcomer = people_.begin(); newcomer != people_.end(); ++newcomer) {
    if (!is_seen(*newcomer) || frame_ - newcomer->first_frame > kPatience) continue;
    const auto known = std::find_if(people_.begin(), newcomer, [&](const Person& person) {
      return person.last_frame < newcomer->first_frame &&
             person.gallery.distance(newcomer->look) < kSamePerson - kPlaceBonus;
    });
    if (known == newcomer) continue;
    if (known->number == kNoNumber) known->number = newcomer->number;
    known->last = newcomer->last;
    known->look = newcomer->look;
    known->last_frame = frame_;
    people_.erase(newcomer);
    return;
  }
}

void Roster::give(int number, Person& person) {
  for (Person& other : people_) {
    if (other.number == number) other.number = kNoNumber;
  }
  person.number = number;
  given_.set(number);
}

int Roster::free_number(FaceSet among) const {
  for (int number = 0; number < kMaxFaces; ++number) {
    if (among[number] && holder(number) == nullptr) return number;
  }
  return kNoNumber;
}

void Roster::give_numbers() {
  const auto lacks_number = [&](const Person& person) {
    return is_seen(person) && person.number == kNoNumber;
  };
  for (Person& person : people_) {
    if (lacks_number(person) && person.own_number != kNoNumber && !holder(person.own_number))
      give(person.own_number, person);
  }
  for (Person& person : people_) {
    if (!lacks_number(person)) continue;
    // Those who open a scene are numbered by size. One who joins goes to a stream that waits.
    int number = had_company_ ? free_number(followed_) : kNoNumber;
    if (number == kNoNumber) number = free_number(FaceSet().set());
    if (number == kNoNumber) return;
    give(number, person);
    person.own_number = number;
  }
}

/// A stream whose person has gone takes someone whom no stream follows.
void Roster::fill_followed_numbers() {
  for (int spare = 0; spare < kMaxFaces; ++spare) {
    const int number = free_number(followed_ & given_);
    if (number == kNoNumber) return;
    if (!followed_[spare] && seen()[spare])
      give(number, *std::ranges::find(people_, spare, &Person::number));
  }
}

void Roster::settle() {
  unmask_newcomers();
  give_numbers();
  fill_followed_numbers();
  had_company_ = seen().any();
}

}  // namespace snhc
