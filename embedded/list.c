/* Keeps a list in order of cost. */
#include "smpc_core.h"

/* Returns the place for a sequence that costs less than the radius. Of two at one cost, the earlier stays ahead. */
smpc_level *smpc_make_room(smpc_list *list, smpc_real cost)
{
    int full = list->first + list->wanted, rank = list->count < full ? list->count++ : full - 1;
    for (; SMPC_OFFERS > 1 && rank > list->first && list->cost[rank - 1] > cost; rank--) {
        list->cost[rank] = list->cost[rank - 1];
        memcpy(list->sequence[rank], list->sequence[rank - 1], sizeof list->sequence[rank]);
    }
    list->cost[rank] = cost;
    if (list->count == full)
        list->radius = list->cost[full - 1];
    return list->sequence[rank];
}
