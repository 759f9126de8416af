/* Times and sizes in words, to three figures: "14.2 us", "3.50 h", "419 MB". */
#ifndef ETAWAKE_AMOUNT_H
#define ETAWAKE_AMOUNT_H

typedef struct amount {
    char text[32];
} amount;

amount amount_of_time(double seconds);
amount amount_of_bytes(double bytes);

#endif
