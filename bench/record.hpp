// Timing and output for the benchmark programs, whose results bench/suite reads.
#pragma once

#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <string>
#include <type_traits>

namespace bench {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

template <class Body>
double timed(const Body& body) {
  const Stopwatch watch;
  body();
  return watch.seconds();
}

// The fastest of at least two runs, and of as many as fit in about two seconds.
template <class Body>
double best_time(const Body& body) {
  const Stopwatch watch;
  double best = timed(body);
  do {
    best = std::min(best, timed(body));
  } while (watch.seconds() < 2);
  return best;
}

inline double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * static_cast<double>(usage.ru_maxrss);
}

// One JSON object on one line.
class Record {
 public:
  template <class Value>
  Record& add(const char* key, const Value& value) {
    text_ << (text_.tellp() == 0 ? "{" : ", ") << std::quoted(key) << ": ";
    if constexpr (std::is_arithmetic_v<Value>) {
      text_ << value;
    } else {
      text_ << std::quoted(value);
    }
    return *this;
  }
  void print() const { std::cout << text_.str() << "}\n" << std::flush; }

 private:
  std::ostringstream text_;
};

// A program's exit status.
template <class Body>
int run(bool arguments_fit, const char* usage, const Body& body) noexcept {
  try {
    if (!arguments_fit) throw std::invalid_argument(std::string("usage: ") + usage);
    body();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

}  // namespace bench
