/* Dates and times as ISO 8601 writes them, for filters. */
#ifndef KIN_SEARCH_ISO_DATE_H
#define KIN_SEARCH_ISO_DATE_H

#include <stdbool.h>

typedef enum { KIN_TO_THE_YEAR, KIN_TO_THE_MONTH, KIN_TO_THE_DAY, KIN_TO_THE_INSTANT } kin_date_precision;

typedef struct {
    int year, month, day; /* those that were not written are 1 */
    double seconds;       /* since midnight */
    kin_date_precision precision;
    bool has_zone;
    int zone_minutes; /* east of UTC */
} kin_date;

/* Takes the whole text: 2024, 2024-03, 2024-03-09 or 2024/03/09, and after a day perhaps a time such as T14:30 or
 * " 14:30:05.25+01:00". */
bool kin_date_parse(const char *text, kin_date *date);

/* Returns -1, 0 or 1 as `date` lies before, within or after `period`, which is a whole year, month or day unless it has
 * a time. Time zones count only if both have one. */
int kin_date_compare(const kin_date *date, const kin_date *period);

#endif
