class Fibonacci:
    def of(self, n):
        if n < 2:
            return n
        return self.of(n - 1) + self.of(n - 2)


print(Fibonacci().of(32))
