/* Prints each K at which the driver's tpwgts would fail ParMETIS's check, or are far from equal. */
#define main driver_main
#include "driver.c"
#undef main

int main(void) {
  for (idx_t k = 1; k < 20000000; k += k < 100000 ? 1 + k / 100 : k) {
    real_t *tpwgts = target_weights(k, 2), sums[2] = {0, 0};
    int uneven = 0;
    for (idx_t i = 0; i < 2 * k; i++) {
      sums[i % 2] += tpwgts[i];
      uneven |= tpwgts[i] < 0 || tpwgts[i] < 1.0 / k - 1e-7 || tpwgts[i] > 1.0 / k + 1e-7;
    }
    if (uneven || sums[0] < 0.999 || sums[0] > 1.001 || sums[1] != sums[0]) printf("%d ", k);
    free(tpwgts);
  }
  return 0;
}
