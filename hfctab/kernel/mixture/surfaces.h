/* The tables of every composition, as hfctab._mixture_table assembles them. docs/file-format.md defines the axes. */
#ifndef HFC_SURFACES_H
#define HFC_SURFACES_H

#include <stdint.h>

/* With y = (value - low) / (high - low), the coordinate is cells * (1 + warp) y / (1 + warp y). */
typedef struct {
    double low, high, warp, cells;
} hfc_axis;

/* What a saturation grid holds, in molar units: ln p over T, or T over p; ln delta of the bulk phase; then the
 * guide's columns of the same names, the ln K in the table's order of components. */
enum { HFC_GRID_LEVEL, HFC_GRID_LN_DELTA, HFC_GRID_LAMBDA, HFC_GRID_H, HFC_GRID_S, HFC_GRID_LN_K, HFC_GRID_WIDTH = 8 };

/* The bubble or dew points over (theta, a, b), where a = x_0, b = x_1 / (x_1 + x_2), and theta^4 is T_top / T - 1
 * or ln(p_top / p). Its coefficients are integers, to be multiplied by their unit. */
typedef struct {
    hfc_axis axis[3];
    double unit[HFC_GRID_WIDTH];
} hfc_grid_layout;

#define HFC_TOP_ORDER 5

/* Doubles only, like hfc_model. */
typedef struct {
    hfc_axis delta, tau, T;
    hfc_grid_layout grid[2][2];                    /* [HFC_T or HFC_P][bubble or dew] */
    double top[2][HFC_TOP_ORDER][HFC_TOP_ORDER];   /* T_top and ln p_top, near the critical point: terms a^i b^j */
    double slot[3];                                /* of each of the model's components among the table's */
    double p_max;
    double T_above_top;                            /* no envelope reaches higher than this above T_top */
    double margin, uncertified_margin;             /* bound the error of a grid's ln delta, by the cell's mark */
} hfc_surfaces_layout;

/* All are coefficients of uniform cubic B-splines. The residual functions are the model's own, divided by delta. */
typedef struct {
    hfc_surfaces_layout layout;
    const double *first;             /* [tau][delta][a, D, U][function] */
    const float *second;             /* [tau][delta][DD, DU, UU][function] */
    const uint8_t *marks;            /* [tau cell][delta cell]: not 0 where a cell is not certified */
    const double *ideal;             /* [T][component][u / RT, s / R, cv / R] */
    const int32_t *grid[2][2];       /* [theta][b][a][HFC_GRID_WIDTH] */
    const uint8_t *grid_marks[2][2]; /* [theta cell][b cell][a cell] */
    const int32_t *ln_delta[2];      /* that column of the grids over T alone, [theta][b][a]: it decides the phase */
} hfc_surfaces;

#endif
