/**
 * Reads the user's text files, and makes files that only the user can open.
 */
package io.rtdebug.console.files;
