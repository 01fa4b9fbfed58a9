// NTL's factorisation. It reads p and the coefficients of a monic polynomial from the constant on, and prints the
// seconds and the degrees of the factors.
#include <NTL/GF2XFactoring.h>
#include <NTL/lzz_pXFactoring.h>

#include <chrono>
#include <iostream>

template <class Polynomial> void factor() {
    Polynomial f;
    for (long power = 0, coefficient; std::cin >> coefficient; power++)
        SetCoeff(f, power, coefficient);
    const auto start = std::chrono::steady_clock::now();
    const auto factors = CanZass(f);
    std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    for (const auto &pair : factors)
        std::cout << ' ' << deg(pair.a);
}

int main() {
    long p;
    std::cin >> p;
    NTL::zz_p::init(p);
    p == 2 ? factor<NTL::GF2X>() : factor<NTL::zz_pX>();
}
