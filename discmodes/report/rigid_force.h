/* The force that a simulation must add to its particles' own gravity; written by discmodes. C or C++.
 *
 * rigid_force(x, a) takes a position in the units and the frame of the file of particles. It puts the
 * acceleration in a, with G included, and returns the potential.
 *
 * $advice
 */
#ifndef RIGID_FORCE_H
#define RIGID_FORCE_H

#include <math.h>

/* The potential and r dV/dr, at equal steps of ln r. */
static const double rigid_table[$rows][2] = {
$table
};

static inline double rigid_force(const double x[3], double a[3])
{
  const double centre = $centre, first = $first, step = $step;
  const int last = $rows - 1;
  const double d[3] = {x[0] - centre, x[1] - centre, x[2] - centre};
  const double r2 = d[0] * d[0] + d[1] * d[1] + d[2] * d[2], first2 = first * first;
  const double place = r2 > first2 ? 0.5 * log(r2 / first2) / step : 0;
  double V, Omega2;
  int k;

  if(r2 <= first2) /* a uniform core */
    {
      Omega2 = rigid_table[0][1] / first2;
      V = rigid_table[0][0] + 0.5 * Omega2 * (r2 - first2);
    }
  else if(place >= last) /* a point mass, far beyond the last orbit */
    {
      V = rigid_table[last][0] * exp((last - place) * step);
      Omega2 = -V / r2;
    }
  else /* Hermite's cubic */
    {
      const int i = (int)place;
      const double t = place - i, rise = (rigid_table[i + 1][0] - rigid_table[i][0]) / step;
      const double s = rigid_table[i][1], c = s + rigid_table[i + 1][1] - 2 * rise, b = rise - s - c;
      V = rigid_table[i][0] + step * t * (s + t * (b + t * c));
      Omega2 = (s + t * (2 * b + 3 * t * c)) / r2;
    }
  for(k = 0; k < 3; k++)
    a[k] = -Omega2 * d[k];
  return V;
}

#endif
