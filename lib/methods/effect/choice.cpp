#include "methods/effect/choice.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <limits>

#include "base/calendar.hpp"
#include "base/parallel.hpp"
#include "regression/newton.hpp"

namespace lnet::effect {
namespace {

using Periods = std::vector<std::vector<Days>>;
using Deviances = std::array<double, knowledge_steps.size()>;

/// Counts on a scale where their noise has a variance of 1 (Anscombe 1948).
double stabilised(double count) { return 2.0 * std::sqrt(count + 0.375); }

/// How far that falls, summed over the accidents, when one is taken away.
double leverage(double count) {
    return count > 0.0 ? count * (stabilised(count) - stabilised(count - 1.0)) : 0.0;
}

/// The most that knowledge alone could raise the log odds of being treated, for each unit of the
/// stabilised count. For each accident the rise is the gap between the mean log rates of chosen and
/// other sites with that count, which a cut by true rate makes about 2.2 standard deviations.
double steepest_by_knowledge(const Sample& sample) {
    constexpr double gap = 2.2, least_variance = 0.4;
    double variance = 0.0;
    for (const Sample::Row& row : sample.treated())
        variance += std::log1p(row.mean.variance / (row.mean.mean * row.mean.mean)) *
                    (row.before + 0.375) / as_double(sample.members.size());
    return gap * std::sqrt(std::max(variance, least_variance));
}

/// A logistic regression of being treated, on what is typical of a site and on a score: a mix of
/// its whole count before, through which knowledge shows, and of its count in the record.
class ChoiceModel {
public:
    ChoiceModel(const Sample& sample, std::span<const Days> record)
        : steepest_(steepest_by_knowledge(sample)),
          treated_(static_cast<Eigen::Index>(sample.members.size())),
          terms_(sample.rows.size(), score + 1),
          whole_(terms_.rows()),
          part_(terms_.rows()),
          weights_(terms_.rows()) {
        double of_whole = 0.5;
        double of_part = 0.5;
        Eigen::Index at = 0;
        for (const Sample::Row& row : sample.rows) {
            const double count = count_within(row.site->accidents, record[row.member]);
            const double share = sample.trend.share(record[row.member], *row.site) /
                                 sample.trend.share(sample.members[row.member]->before, *row.site);
            terms_.row(at) << 1.0, std::log(row.typical), stabilised(row.typical),
                stabilised(row.typical * share), 0.0;
            whole_[at] = stabilised(row.before);
            part_[at] = stabilised(count);
            weights_[at] = row.weight;
            if (at++ >= treated_) continue;
            of_whole += leverage(row.before);
            of_part += leverage(count);
        }
        // On this scale the bad luck that is picked is in proportion to the record's part.
        part_ *= of_whole / of_part;
        whole_ -= whole_.head(treated_).mean();
        part_ -= part_.head(treated_).mean();
        for (Eigen::Index term = 1; term < score; ++term)
            terms_.col(term).array() -= terms_.col(term).head(treated_).mean();
    }

    /// Each fit starts from the last, so the part of knowledge should fall by small steps.
    double deviance(double knowledge) {
        terms_.col(score) = knowledge * whole_ + (1.0 - knowledge) * part_;
        const double steepest = knowledge > 0.0 ? steepest_ / knowledge : infinity;
        const auto objective = [this](const Vector& at) { return log_likelihood(at); };
        double value = objective(slopes_);
        fitting::newton(slopes_, value, 50, objective, [&] { return step(steepest); });
        return -2.0 * value;
    }

private:
    static constexpr Eigen::Index score = 4;
    static constexpr double ridge = 0.01;  // it keeps a perfect cut finite
    using Vector = Eigen::Matrix<double, score + 1, 1>;
    using Matrix = Eigen::Matrix<double, score + 1, score + 1>;

    double log_likelihood(const Vector& slopes) {
        const Eigen::ArrayXd odds = terms_ * slopes;
        const Eigen::ArrayXd normaliser = odds.max(0.0) + (1.0 + (-odds.abs()).exp()).log();
        chances_ = (odds - normaliser).exp();
        return odds.head(treated_).sum() - (weights_ * normaliser).sum() -
               ridge * slopes.squaredNorm() / 2.0;
    }

    /// Newton's, with the score's slope kept between zero and the steepest.
    [[nodiscard]] std::optional<Vector> step(double steepest) const {
        const Vector gradient = terms_.topRows(treated_).colwise().sum().transpose() -
                                terms_.transpose() * (weights_ * chances_).matrix() -
                                ridge * slopes_;
        const Eigen::Matrix<double, Eigen::Dynamic, score + 1> weighted =
            terms_.array().colwise() * (weights_ * chances_ * (1.0 - chances_));
        const Matrix inverse =
            Matrix(terms_.transpose().lazyProduct(weighted) + ridge * Matrix::Identity())
                .llt()
                .solve(Matrix::Identity());
        Vector move = inverse * gradient;
        const double slope = slopes_[score] + move[score];
        move +=
            inverse.col(score) * (std::clamp(slope, 0.0, steepest) - slope) / inverse(score, score);
        return move.dot(gradient) > 0.01 ? std::optional(move) : std::nullopt;
    }

    double steepest_;
    Eigen::Index treated_;
    Eigen::Matrix<double, Eigen::Dynamic, score + 1> terms_;
    Eigen::ArrayXd whole_, part_, weights_, chances_;
    Vector slopes_ = Vector::Zero();
};

Deviances deviances_of(std::span<const Sample> samples, const Periods& record) {
    Deviances sums{};
    for (std::size_t at = 0; at < samples.size(); ++at) {
        ChoiceModel model(samples[at], record[at]);
        for (std::size_t step = sums.size(); step-- > 0;)
            sums.at(step) += model.deviance(knowledge_steps.at(step));
    }
    return sums;
}

/// `days_of` takes the day on which a site's works started.
template <typename DaysOf>
Periods record_of(std::span<const Sample> samples, const DaysOf& days_of) {
    Periods record;
    for (const Sample& sample : samples) {
        std::vector<Days>& own = record.emplace_back();
        for (const TreatedSite* member : sample.members) {
            const Days days = member->before.within(days_of(member->before.last + 1));
            own.push_back(days.size() > 0 ? days : Days{});
        }
    }
    return record;
}

/// Of the treated sites' exposure before their works, the share that is in the record.
double share_in(std::span<const Sample> samples, const Periods& record) {
    double within = 0.0;
    double all = 0.0;
    for (std::size_t at = 0; at < samples.size(); ++at) {
        for (const Sample::Row& row : samples[at].treated()) {
            within += samples[at].trend.share(record[at][row.member]);
            all += samples[at].trend.share(samples[at].members[row.member]->before);
        }
    }
    return within / all;
}

struct Candidate {
    Periods record;
    double handicap = 0.0;  ///< added to its deviance
};

/// Up to five years, which end up to two years before a site's own works, the first works, or the
/// year of the first works. A longer record is unusual, and counts only if it fits clearly better.
std::vector<Candidate> candidate_records(std::span<const Sample> samples) {
    constexpr int all_years = 200;
    int first = std::numeric_limits<int>::max();
    for (const Sample& sample : samples) {
        for (const TreatedSite* member : sample.members)
            first = std::min(first, member->before.last + 1);
    }
    const int new_year = parse_moment(date_text(first).substr(0, 4)).value_or(Moment{}).day;
    std::vector<Candidate> candidates;
    for (const int years : {1, 2, 3, 5, all_years}) {
        for (const std::optional<int> anchor : {std::optional<int>(), {first}, {new_year}}) {
            for (const int delay : {0, 1, 2}) {
                Periods record = record_of(samples, [&](int start) {
                    const int end = add_months(anchor.value_or(start), -12 * delay);
                    return Days{add_months(end, -12 * years), end - 1};
                });
                if (share_in(samples, record) > 0.0 &&
                    std::ranges::find(candidates, record, &Candidate::record) == candidates.end())
                    candidates.push_back({std::move(record), years == all_years ? 4.0 : 0.0});
            }
        }
    }
    return candidates;
}

Choice certain(Periods record, std::size_t step) {
    Choice choice{{}, std::move(record)};
    choice.deviance.fill(infinity);
    choice.deviance.at(step) = 0.0;
    return choice;
}

}  // namespace

double Choice::knowledge() const {
    double sum = 0.0;
    double total = 0.0;
    for (std::size_t step = 0; step < deviance.size(); ++step) {
        const bool is_pure = step == 0 || step + 1 == deviance.size();
        const double chance =
            std::exp(-deviance.at(step) / 2.0) / (is_pure ? 1.0 : as_double(deviance.size() - 2));
        sum += chance * knowledge_steps.at(step);
        total += chance;
    }
    return sum / total;
}

Choice infer_choice(std::span<const Sample> samples, std::optional<Days> chosen_on) {
    std::vector<Candidate> candidates;
    if (chosen_on) {
        Periods record = record_of(samples, [&](int) { return *chosen_on; });
        const double share = share_in(samples, record);
        if (share == 0.0) return certain(std::move(record), knowledge_steps.size() - 1);
        // With too few other years to test it by, the record is taken to have been all.
        if (share > 0.8) return certain(std::move(record), 0);
        candidates.push_back({std::move(record)});
    } else {
        candidates = candidate_records(samples);
    }
    std::vector<Deviances> fits(candidates.size());
    parallel_for(fits.size(),
                 [&](std::size_t at) { fits[at] = deviances_of(samples, candidates[at].record); });
    Choice choice;
    choice.deviance.fill(infinity);
    double least = infinity;
    for (std::size_t at = 0; at < fits.size(); ++at) {
        for (std::size_t step = 0; step < knowledge_steps.size(); ++step) {
            const double deviance = fits[at].at(step) + candidates[at].handicap;
            choice.deviance.at(step) = std::min(choice.deviance.at(step), deviance);
            if (deviance >= least) continue;
            least = deviance;
            choice.record = candidates[at].record;
        }
    }
    const auto distinct =
        std::max<std::ptrdiff_t>(1, std::ranges::count(candidates, 0.0, &Candidate::handicap));
    // The best of many records fits better by chance, and knowledge alone has no such help.
    const double luck = std::log(as_double(distinct));
    for (std::size_t step = 0; step < knowledge_steps.size(); ++step)
        choice.deviance.at(step) -= luck * knowledge_steps.at(step);
    least = std::ranges::min(choice.deviance);
    for (double& deviance : choice.deviance) deviance -= least;
    return choice;
}

}  // namespace lnet::effect
