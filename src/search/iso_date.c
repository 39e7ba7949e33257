#include "search/iso_date.h"

#include <ctype.h>
#include <string.h>

enum { MINUTES_IN_HOUR = 60, SECONDS_IN_MINUTE = 60, SECONDS_IN_DAY = 86400 };

static bool pass_number(const char **at, int digits, int largest, int *value) {
    *value = 0;
    for (int i = 0; i < digits; i++, ++*at) {
        if (!isdigit((unsigned char)**at))
            return false;
        *value = *value * 10 + (**at - '0');
    }
    return *value <= largest;
}

static bool pass_one_of(const char **at, const char *letters) {
    const bool found = **at && strchr(letters, **at);
    *at += found;
    return found;
}

static bool parse_zone(const char *at, kin_date *date) {
    pass_one_of(&at, " ");
    date->has_zone = *at != '\0';
    if (!*at || strcmp(at, "Z") == 0 || strcmp(at, "UTC") == 0)
        return true;
    const int sign = *at == '-' ? -1 : 1;
    int hours = 0, minutes = 0;
    if (!pass_one_of(&at, "+-") || !pass_number(&at, 2, 23, &hours))
        return false;
    if ((pass_one_of(&at, ":") || *at) && !pass_number(&at, 2, 59, &minutes))
        return false;
    date->zone_minutes = sign * (hours * MINUTES_IN_HOUR + minutes);
    return !*at;
}

static bool parse_time(const char *at, kin_date *date) {
    int hours = 0, minutes = 0, seconds = 0;
    if (!pass_number(&at, 2, 24, &hours) || !pass_one_of(&at, ":") || !pass_number(&at, 2, 59, &minutes))
        return false;
    if (pass_one_of(&at, ":") && !pass_number(&at, 2, 60, &seconds))
        return false;
    date->seconds = (hours * MINUTES_IN_HOUR + minutes) * SECONDS_IN_MINUTE + seconds;
    if (pass_one_of(&at, ".,")) {
        double place = 1;
        while (isdigit((unsigned char)*at)) {
            place /= 10;
            date->seconds += (*at++ - '0') * place;
        }
    }
    date->precision = KIN_TO_THE_INSTANT;
    return parse_zone(at, date);
}

/* Counts from a fixed day long before the year 0. Years begin in March here, so that a leap day is a year's last. */
static long day_number(int year, int month, int day) {
    const long years = year + 400 - (month < 3), months = (month + 9) % 12;
    return years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day;
}

bool kin_date_parse(const char *text, kin_date *date) {
    *date = (kin_date){.month = 1, .day = 1, .precision = KIN_TO_THE_YEAR};
    if (!pass_number(&text, 4, 9999, &date->year))
        return false;
    if (!*text)
        return true;
    date->precision = KIN_TO_THE_MONTH;
    if (!pass_one_of(&text, "-/") || !pass_number(&text, 2, 12, &date->month) || date->month == 0)
        return false;
    if (!*text)
        return true;
    date->precision = KIN_TO_THE_DAY;
    const long days_in_month =
        day_number(date->year + date->month / 12, date->month % 12 + 1, 1) - day_number(date->year, date->month, 1);
    if (!pass_one_of(&text, "-/") || !pass_number(&text, 2, (int)days_in_month, &date->day) || date->day == 0)
        return false;
    return !*text || (pass_one_of(&text, "T ") && parse_time(text, date));
}

int kin_date_compare(const kin_date *date, const kin_date *period) {
    double difference = date->year - period->year;
    if (period->precision == KIN_TO_THE_MONTH)
        difference = difference * 12 + date->month - period->month;
    if (period->precision >= KIN_TO_THE_DAY)
        difference = (double)(day_number(date->year, date->month, date->day) -
                              day_number(period->year, period->month, period->day));
    if (period->precision == KIN_TO_THE_INSTANT) {
        const int zones = date->has_zone && period->has_zone ? date->zone_minutes - period->zone_minutes : 0;
        difference = difference * SECONDS_IN_DAY - zones * SECONDS_IN_MINUTE + date->seconds - period->seconds;
    }
    /* Fractions of a second are sums that round, so the same instant in two zones may differ by far less than this. */
    const double negligible = 1e-10;
    return (difference > negligible) - (difference < -negligible);
}
