"""The words for the flags of the assessment, counts, mark-recapture and risk tables."""

_REQUIREMENTS = {
    "no_habitat": "No habitat is recorded for the year, so there is no limit.",
    "habitat_without_rate": "Some habitat has no egg rate, so there is no limit.",
    "habitat_part_blank": "Stream or lake habitat has a rate but no area, and adds nothing to "
    "the limit.",
    "zero_limit": "The limit is zero eggs, so there is no percentage or zone.",
    "no_upper_reference": "There is no upper reference point to divide cautious from healthy.",
    "no_smolt_rate": "No rate of smolt production applies to the habitat.",
}

_BIOLOGY = {
    "no_biology_small": "Eggs per spawner are not known for small salmon.",
    "no_biology_large": "Eggs per spawner are not known for large salmon.",
    "no_sex_ratio": "No proportion female is given or sampled.",
    "no_fecundity": "No fecundity, with the weight or length it needs, is given or sampled.",
    "area_biology": "The area's default biology was used.",
    "biology_from_samples": "Biology was derived from the season's samples.",
    "biology_from_pooled_samples": "Biology was derived from the samples of all seasons.",
    "biology_from_few_samples": "Biology was derived from very few fish.",
    "fecundity_from_other_year": "Fecundity is that of the river's nearest year.",
}

_COUNTS = {
    "partial_count": "The count is partial, so it is a lower bound.",
    "season_in_progress": "The season is still in progress.",
    "raised_by_timing": "The count was raised for missed days by the timing of complete seasons.",
    "few_timing_seasons": "The timing rests on fewer than three seasons.",
    "adjusted_as_reported": "The count was reported as adjusted for missed days.",
    "too_much_missed": "Too much of the run was missed to raise the count.",
    "started_during_run": "Many fish were already passing when counting began.",
    "ended_during_run": "Many fish were still passing when counting ended.",
    "too_few_days": "Too few days were counted to show that the run was covered.",
    "no_timing_to_raise_by": "The site has no complete season whose timing could raise the count.",
    "timing_does_not_fit": "The timing of other seasons does not account for what was missed.",
    "quiet_at_short_end": "Counting began later or ended sooner than some runs, but almost no "
    "fish were passing then.",
    "days_not_counted": "Some days within the season were not fully counted.",
    "days_estimated": "Some days' counts are estimates.",
    "ends_not_checked": "Some fish passed in the first or last week, and no other season shows "
    "how many came outside those dates.",
    "annual_count_differs": "The annual count differs from the sum of the days.",
    "negative_count": "A net count for the season is negative.",
}

_ASSESSMENT = {
    "returns_adopted": "The returns are adopted figures.",
    "adopted_one_size": "Returns were adopted for one size only.",
    "several_sites": "Several sites cover the river; the best count was used, not their sum.",
    "sites_disagree": "The sites' counts disagree, so no zone is given.",
    "partial_count_set_aside": "The count is partial, so mark-recapture was used.",
    "returns_from_angling": "Returns are the retained catch over an assumed exploitation rate.",
    "one_rate_for_both_sizes": "Large salmon have no exploitation rate of their own.",
    "no_returns": "Returns cannot be estimated.",
    "index_site_only": "Only a tributary was counted, which is an index and not the river's run.",
    "site_coverage_unknown": "A site was not used because it does not say what it covers.",
    "no_exploitation_rate": "No exploitation rate applies to the angling catch.",
    "none_retained": "No retained catch is recorded for a size, which says nothing of its run.",
    "no_returns_small": "Returns of small salmon are not known.",
    "no_returns_large": "Returns of large salmon are not known.",
    "location_taken_as_above": "Removals of unknown location were taken as above the site.",
    "angling_not_recorded": "The river has an angling fishery, but no catch is recorded for the "
    "year and none was subtracted.",
    "removals_exceed_returns": "Removals exceed the returns of a size, so its spawners are blank.",
    "unsized_fish": "Some salmon were not sized; they count as the less fecund size at most.",
    "unsized_removals": "Some salmon caught were not sized; all are taken to have died.",
    "few_unsized": "A few salmon were not sized, too few to change the zone.",
    "lower_bound": "Eggs and percent of the limit are a lower bound, so no zone is given.",
    "raised_too_far_for_zone": "Too much of the run was estimated for a zone to be given.",
    "too_few_samples_for_zone": "Too few fish were sampled for a zone to be given.",
    "interval_spans_zones": "The interval of the returns spans zones, so none is given.",
}

_MARK_RECAPTURE = {
    "few_recaptures": "Recaptures are few, so the estimate is imprecise and may be biased.",
    "no_recaptures": "No marks were recaptured, so there is no estimate.",
    "one_recapture": "The Bayesian posterior needs at least two recaptures.",
    "experiment_incomplete": "The fish marked, examined or recaptured are not all recorded.",
    "station_left_out": "A station was left out because it gives only one of the fish examined "
    "and the recaptures.",
    "recaptures_impossible": "Recaptures exceed the marks available or the fish examined.",
    "large_by_ratio": "Large salmon are estimated from their ratio to small in the catch.",
    "large_ratio_disputed": "The recaptures of large salmon do not agree with that ratio.",
    "pooling_rejected": "Both tests reject pooling the strata, so this estimate may be biased.",
    "strata_not_estimable": "The strata cannot be estimated apart; pool neighbouring ones.",
    "strata_differ_from_totals": "The strata, which were used, differ from the station totals.",
}

_SUMMARIES = {
    "timing_needs_whole_run": "The daily counts do not cover the run, so no timing is given.",
    "period_without_data": "No season of the period has a usable figure.",
    "period_has_one_year": "One season gives no confidence limits.",
    "period_lacks_years": "Some seasons of the period have no usable figure.",
    "no_change_from_zero": "There is no percent change from zero.",
    "generation_too_few_years": "Under half of the previous generation was counted.",
    "three_generations_too_few_years": "Under half of the previous three generations was counted.",
    "no_adults_next_year": "The next year's small salmon are not fully known.",
    "too_few_smolts": "The smolts are none, or fewer than the salmon that returned.",
    "no_effort": "No effort is recorded, so there is no catch per rod day.",
    "no_catch_recorded": "No catch is recorded.",
    "some_effort_missing": "Some catch has no effort, so catch per rod day is overstated.",
    "exploitation_needs_returns": "Returns are unknown, a lower bound, or less than the removals.",
    "too_few_examined": "The salmon examined are none, or fewer than those with marks.",
}

_RISK = {
    "risk_of_lower_bound": "The percentiles are lower bounds, so no probabilities are given.",
    "risk_of_returns_only": "Eggs or the limit are not known, so no probabilities are given.",
    "risk_nothing_varies": "No input has a stated uncertainty, so the simulation shows none.",
    "risk_returns_fixed": "Returns have no stated uncertainty, so the range is too narrow.",
    "risk_biology_fixed": "Some biology has no stated uncertainty, so the range is too narrow.",
}

NOTES = _REQUIREMENTS | _BIOLOGY | _COUNTS | _ASSESSMENT | _MARK_RECAPTURE | _SUMMARIES | _RISK
