/** Radios, through the C interface of SoapySDR 0.8. */
@NullMarked
package blocklock.hw.soapy;

import org.jspecify.annotations.NullMarked;
