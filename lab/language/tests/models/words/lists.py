"""Lists, as plain Python has them. Nothing here depends on the language's own words."""

from biotope import *

WAYS = [(1, 0), (0, 1)]
squares = [n * n for n in range(6)]
table = [[0] * 3 for _ in range(2)]
log = []


class Nobody(Agent, count=0):
    pass


def push_twice(items, item):
    items.append(item)
    items.append(item + 1)


def empty():
    return []


def step():
    a = [3, 1, 2]
    b = a
    b.append(step_number)
    push_twice(a, 7)
    print(a, b, len(a), a == b, a != [3], 7 in a, 9 not in a, a.index(2), a.count(1))
    a.insert(1, 50), a.insert(-1, 60), a.insert(99, 70), a.insert(-99, 80)
    print(a.pop(), a.pop(0), a.pop(-2), a)
    a.remove(50)
    del a[1]
    a[0], a[-1] = a[-1], a[0]
    a[1] += 10
    a += [4, 5]
    a.extend(range(2))
    a.extend(a)
    print(a, b)
    for start in range(-7, 8, 3):
        print(squares[start:], squares[:start], squares[start::2], squares[start::-1], squares[4:start:-2])
    print(squares[::-1], squares[:], [1] + squares, 2 * [1, 2], [5] * -1, (1, 2) + (3,))
    a.sort()
    print(a, sorted(a, reverse=True), sorted(a, key=lambda n: n % 3), sorted(a, key=lambda n: n % 3, reverse=True))
    a.sort(key=lambda n: (n % 2, -n))
    a.reverse()
    print(a, a.copy(), list(reversed(a)), list(enumerate(WAYS, 1)), list(zip(a, squares, range(4))))
    a.clear()
    print(a, b, not a, min(squares), max(squares), sum(squares))

    queue = [1]
    for n in queue:
        if n < 40:
            queue.append(2 * n)
            queue.append(2 * n + 1)
    running = [1, 2, 3, 4]
    for index, n in enumerate(running):
        if index < 3:
            running[index + 1] += n
    print(len(queue), sum(queue), running)

    row = []
    table.append(row)
    row.append(step_number)
    table[step_number % 2][1] += 5
    rows = [[], []]
    for n in range(40):
        rows[n % 2].append(n)
        other = [n, n]
        if n % 13 == 0:
            rows.append(other)
    floats, vectors = empty(), empty()
    floats.append(0.5)
    vectors.append(Vec(1, 2.5))
    first, second = running[:2]
    log.append((step_number, first / second))
    print(table, rows, floats, vectors[0].y, log)
